#include "io/unicode.hpp"

#include <cstdint>

namespace conformesh::io {
namespace {

/// Surrogates are encoded one by one: nothing beyond the basic plane is part of a number.
void append_utf8(std::string& out, std::uint32_t code) {
  if (code < 0x80) {
    out += static_cast<char>(code);
    return;
  }
  if (code < 0x800) {
    out += static_cast<char>(0xC0 | code >> 6);
  } else {
    out += static_cast<char>(0xE0 | (code >> 12 & 0x0F));
    out += static_cast<char>(0x80 | (code >> 6 & 0x3F));
  }
  out += static_cast<char>(0x80 | (code & 0x3F));
}

std::string decode_units(std::string_view bytes, std::size_t width, bool big_endian) {
  std::string text;
  text.reserve(bytes.size() / width);
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    std::uint32_t code = 0;
    for (std::size_t k = 0; k < width; ++k) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
    }
    if (code != 0xFEFF) append_utf8(text, code);
  }
  return text;
}

/// Whether the text starts with ASCII characters in the even (0) or odd (1) bytes, between zeros.
bool starts_as_unmarked_utf16(std::string_view bytes, std::size_t parity) {
  const std::string_view start = bytes.substr(0, 16);
  for (std::size_t at = 0; at < start.size(); ++at) {
    if ((start[at] != '\0') != (at % 2 == parity)) return false;
  }
  return start.size() >= 4;
}

}  // namespace

std::string_view to_utf8(std::string_view bytes, std::string& storage) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return storage = decode_units(bytes, 4, bytes[0] == '\0');
  }
  if (bytes.starts_with("\xFF\xFE") || starts_as_unmarked_utf16(bytes, 0)) {
    return storage = decode_units(bytes, 2, false);
  }
  if (bytes.starts_with("\xFE\xFF") || starts_as_unmarked_utf16(bytes, 1)) {
    return storage = decode_units(bytes, 2, true);
  }
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return bytes;
}

std::string_view with_plain_line_ends(std::string_view text, std::string& storage) {
  if (text.ends_with('\x1A')) text.remove_suffix(1);
  for (std::size_t at = text.find('\r'); at != text.npos; at = text.find('\r', at + 1)) {
    if (at + 1 < text.size() && text[at + 1] == '\n') continue;
    if (text.data() != storage.data()) text = storage = std::string(text);
    storage[at] = '\n';
  }
  return text;
}

}  // namespace conformesh::io
