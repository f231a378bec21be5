#pragma once

#include <cstdlib>
#include <string>

namespace conformesh {

/// The path of a file in the optional folder of real scans that CONFORMESH_SHARED names, such as
/// "data/scans/igea.ply". Empty if there is no such folder or file: the test then skips.
std::string shared_file(const std::string& relative_path);

}  // namespace conformesh
