#pragma once

#include "core/io/bags/bag.h"

namespace loopscope {

/// The files of a folder that make up its bag.
struct BagParts {
    std::vector<std::filesystem::path> files;
    bool are_listed = false;  // metadata.yaml names them.
    std::vector<std::string> warnings;
    std::string why_none;  // This is set if the folder has a metadata.yaml and no part.
};

/// Those that metadata.yaml names, or else all but the backups.
BagParts find_bag_parts(const std::filesystem::path& folder);

/// Sorts out files that nothing lists as parts. Leaves out those that repeat another's clouds, and
/// gives a warning for each. Throws InputError if the rest overlap in time or lie far apart.
std::vector<std::string> keep_one_recording(Bag& bag);

}  // namespace loopscope
