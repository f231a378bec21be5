// From text as editors and spreadsheets save it to UTF-8 whose lines end in LF or CR LF.
#pragma once

#include <string>
#include <string_view>

namespace conformesh::io {

// Each returns a part of its argument if that needs no change, and otherwise a view of `storage`.

/// Removes a byte-order mark and decodes UTF-16 and UTF-32. Other bytes pass through.
std::string_view to_utf8(std::string_view bytes, std::string& storage);

/// Replaces each lone CR by LF, and removes a DOS end-of-file mark. `text` may view `storage`.
std::string_view with_plain_line_ends(std::string_view text, std::string& storage);

}  // namespace conformesh::io
