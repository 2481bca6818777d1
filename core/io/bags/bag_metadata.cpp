#include "core/io/bags/bag_metadata.h"

#include <yaml.h>
#include <memory>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {

std::vector<std::string> read_part_names(const std::filesystem::path& metadata) {
    constexpr int kDeepestYaml = 32;  // libyaml's time grows with the square of the depth.
    const std::string text = read_text(metadata);
    yaml_parser_t parser;
    if (yaml_parser_initialize(&parser) == 0) throw std::bad_alloc();
    const std::unique_ptr<yaml_parser_t, decltype(&yaml_parser_delete)> closer(&parser,
                                                                               yaml_parser_delete);
    yaml_parser_set_input_string(&parser, reinterpret_cast<const unsigned char*>(text.data()),
                                 text.size());
    std::vector<std::string> names;
    bool follows_key = false;
    bool is_in_list = false;
    for (int depth = 0; depth < kDeepestYaml;) {
        yaml_event_t event;
        if (yaml_parser_parse(&parser, &event) == 0)
            throw InputError(metadata, parser.problem_mark.line + 1, "this is not YAML.");
        const yaml_event_type_t type = event.type;
        const std::string scalar =
            type == YAML_SCALAR_EVENT ? reinterpret_cast<const char*>(event.data.scalar.value) : "";
        yaml_event_delete(&event);

        if (type == YAML_STREAM_END_EVENT || (is_in_list && type != YAML_SCALAR_EVENT)) break;
        // Old versions put the bag's own folder before each name.
        if (is_in_list) names.push_back(scalar.substr(scalar.find_last_of("/\\") + 1));
        is_in_list |= follows_key && type == YAML_SEQUENCE_START_EVENT;
        follows_key = scalar == "relative_file_paths";
        depth += type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT ? 1 : 0;
        depth -= type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT ? 1 : 0;
    }
    if (names.empty()) throw InputError(metadata, "it lists no relative_file_paths.");
    return names;
}

}  // namespace loopscope
