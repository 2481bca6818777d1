#include "core/io/bags/bag_metadata.h"

#include <yaml-cpp/yaml.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {

std::vector<std::string> read_part_names(const std::filesystem::path& metadata) {
    std::vector<std::string> names;
    try {
        YAML::Node root = YAML::Load(read_text(metadata));
        names =
            root["rosbag2_bagfile_information"]["relative_file_paths"].as<std::vector<std::string>>(
                names);
    } catch (const YAML::Exception& error) {
        throw InputError(metadata, std::max(error.mark.line, 0) + 1, "this is not a bag's YAML.");
    }
    if (names.empty()) throw InputError(metadata, "it lists no relative_file_paths.");
    // Old versions put the bag's own folder before each name.
    for (std::string& name : names) name.erase(0, name.find_last_of("/\\") + 1);
    return names;
}

}  // namespace loopscope
