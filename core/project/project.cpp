#include "core/project/project.h"

#include <fmt/format.h>

#include <array>
#include <climits>
#include <cmath>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/base/toml_file.h"
#include "core/config/method_registry.h"
#include "core/config/parameter_file.h"
#include "core/io/reading.h"
#include "core/project/cloud_map.h"
#include "core/project/edit_tables.h"
#include "core/project/open_drive.h"

namespace loopscope {
namespace {

constexpr int kProjectVersion = 5;

/// Version 2 added [graph], version 3 its loops within one of two drives, version 4 [[drives]],
/// and version 5 several maps, a merged cloud, labels within the map or the drive, and Python
/// methods. A project is written in the oldest version that holds it, so that earlier releases open
/// it.
int version_for(const Project& project) {
    const auto is_in_python = [](const UserConfig& one) {
        return find_method(one.method).source.has_value();
    };
    if (is_in_python(project.user_config) || std::ranges::any_of(project.contenders, is_in_python))
        return 5;
    const GraphEdits& edits = project.user_config.graph_edits;
    const bool has_new_maps =
        std::ranges::any_of(listed_drives(project), [](const ListedDrive& one) {
            return one.maps.size() > 1 || (!one.maps.empty() && is_cloud_file(one.maps[0].path));
        });
    const bool has_names = std::ranges::any_of(
        project.contenders, [](const UserConfig& contender) { return !contender.name.empty(); });
    if (has_new_maps || has_names || !edits.labels_within.empty()) return 5;
    if (!project.drives.empty()) return 4;
    const bool has_own_loops = std::ranges::any_of(edits.switches, [](const auto& entry) {
        return entry.first.span != LoopSpan::to_database;
    });
    return has_own_loops ? 3 : edits.empty() ? 1 : 2;
}

constexpr std::array kSourceFiles = {std::pair("poses", &DriveSource::poses),
                                     std::pair("odometry", &DriveSource::odometry)};
constexpr std::array kSourceWords = {std::pair("format", &DriveSource::format),
                                     std::pair("topic", &DriveSource::topic),
                                     std::pair("pose_topic", &DriveSource::pose_topic),
                                     std::pair("odometry_topic", &DriveSource::odometry_topic)};

std::string quoted_path(const fs::path& path, const fs::path& folder) {
    if (names_sample(path)) return toml_string(path.string());
    const fs::path relative = tidy_path(path).lexically_relative(folder);
    // A real folder named like the sample must not be taken for it.
    return toml_string((has_sample_name(relative) ? "." / relative : relative).generic_string());
}

std::string source_table(std::string_view name, const DriveSource& source, const fs::path& folder,
                         bool is_listed = false) {
    std::string text =
        fmt::format(fmt::runtime(is_listed ? "\n[[{}]]\npath = {}\n" : "\n[{}]\npath = {}\n"), name,
                    quoted_path(source.path, folder));
    for (const auto& [key, member] : kSourceFiles) {
        if (!(source.*member).empty())
            text += fmt::format("{} = {}\n", key, quoted_path(source.*member, folder));
    }
    for (const auto& [key, member] : kSourceWords) {
        if (!(source.*member).empty())
            text += fmt::format("{} = {}\n", key, toml_string(source.*member));
    }
    if (!source.reading.entries().empty()) text += fmt::format("\n[{}.reading]\n", name);
    for (const auto& [key, value] : source.reading.entries())
        text += fmt::format("{} = {}\n", key, to_toml(value));
    return text;
}

std::string map_tables(const std::string& prefix, const std::vector<DriveSource>& maps,
                       const fs::path& folder) {
    std::string text;
    for (const DriveSource& map : maps)
        text += source_table(prefix + (text.empty() ? "map" : "further_maps"), map, folder,
                             !text.empty());
    return text;
}

void read_reading(const std::string& group, const TomlReader& table, ParameterValues& reading) {
    for (const auto& [key, node] : table.entries()) {
        const std::string name = fmt::format("{}.{}", group, key.str());
        const ParameterSpec* parameter = find_reading_parameter(name);
        if (parameter == nullptr)
            throw error_at(
                node,
                excerpt(name) +
                    " is not known here. `loopscope-cli methods` lists how a drive can be read.");
        try {
            reading.set(*parameter, from_toml(node, *parameter, {}));
        } catch (const UsageError& error) {
            throw error_at(node, error.what());
        }
    }
}

DriveSource read_source(const toml::node& node, const fs::path& folder) {
    const TomlReader table(node);
    table.allow_only({"path", "poses", "odometry", "format", "topic", "pose_topic",
                      "odometry_topic", "reading"});
    const fs::path path = table.text("path");
    DriveSource source{.path = has_sample_name(path) ? path : tidy_path(folder / path)};
    for (const auto& [key, member] : kSourceFiles) {
        if (table.has(key)) source.*member = tidy_path(folder / table.text(key));
    }
    for (const auto& [key, member] : kSourceWords) source.*member = table.text_or(key, "");
    if (!table.has("reading")) return source;
    for (const auto& [group, entries] : TomlReader(table.node("reading")).entries())
        read_reading(std::string(group.str()), TomlReader(entries), source.reading);
    return source;
}

std::vector<DriveSource> read_maps(const TomlReader& table, const fs::path& folder) {
    std::vector<DriveSource> maps;
    if (table.has("map")) maps.push_back(read_source(table.node("map"), folder));
    for (const toml::node* map : table.items("further_maps"))
        maps.push_back(read_source(*map, folder));
    return maps;
}

ListedDrive read_listed_drive(const toml::node& node, const fs::path& folder) {
    const TomlReader table(node);
    table.allow_only({"held_out", "drive", "map", "further_maps"});
    ListedDrive listed{read_source(table.node("drive"), folder),
                       table.has("held_out") && table.flag("held_out")};
    listed.maps = read_maps(table, folder);
    return listed;
}

Selection read_selection(const toml::node& node) {
    const TomlReader table(node);
    table.allow_only({"query", "match"});
    Selection selection{table.whole("query", 0, INT_MAX)};
    if (table.has("match")) selection.match = table.whole("match", 0, INT_MAX);
    return selection;
}

}  // namespace

Selection parse_selection(std::string_view text) {
    const auto pieces = split(text, ':');
    std::vector<int> scans;
    for (const std::string_view piece : pieces) {
        const double number = parse_number(trim(piece)).value_or(-1);
        if (number >= 0 && number <= INT_MAX && number == std::floor(number)) {
            scans.push_back(static_cast<int>(number));
        }
    }
    if (scans.size() != pieces.size() || scans.size() > 2) {
        throw UsageError(excerpt(text) +
                         " is not QUERY or QUERY:MATCH. Give scan numbers, as in 420:87.");
    }
    return {scans[0], scans.size() == 2 ? std::optional(scans[1]) : std::nullopt};
}

std::vector<ListedDrive> listed_drives(const Project& project) {
    std::vector<ListedDrive> drives = {{project.drive, false, project.maps}};
    for (const ListedDrive& listed : project.drives) {
        if (listed.source.path == project.drive.path) {
            drives.front().is_held_out |= listed.is_held_out;
        } else {
            drives.push_back(listed);
        }
    }
    return drives;
}

bool is_project_file(const fs::path& path) {
    return lower_case(path.extension().string()) == kProjectExtension;
}

void save_project(const Project& project, const fs::path& file) {
    const fs::path folder = real_folder_of(file);
    std::string text =
        fmt::format("# A Loopscope project\nformat_version = {}\n", version_for(project));
    text += source_table("drive", project.drive, folder);
    text += map_tables("", project.maps, folder);
    text += "\n[settings]\n" + user_config_lines(project.user_config, folder);
    for (const UserConfig& contender : project.contenders) {
        text += "\n[[compare]]\n" + user_config_lines(contender, folder);
        if (!contender.name.empty()) text += "name = " + toml_string(contender.name) + "\n";
    }
    for (const ListedDrive& listed : project.drives) {
        text += fmt::format("\n[[drives]]\nheld_out = {}\n", listed.is_held_out);
        text += source_table("drives.drive", listed.source, folder);
        text += map_tables("drives.", listed.maps, folder);
    }
    text += edit_tables(project.user_config);
    if (const auto& selection = project.selection) {
        text += fmt::format("\n[selection]\nquery = {}\n", selection->query);
        if (const auto& match = selection->match) text += fmt::format("match = {}\n", *match);
    }
    parse_toml(text, file);  // What cannot be read back must fail now, and not on reopening.
    write_atomically(file, text);
}

Project load_project(const fs::path& file) {
    const toml::table document = parse_toml(read_text(file), file);
    const TomlReader root(document);
    root.check_format_version(kProjectVersion);
    root.allow_only({"format_version", "drive", "map", "further_maps", "settings", "compare",
                     "drives", "labels", "graph", "selection"});
    const fs::path folder = real_folder_of(file);
    Project project{.drive = read_source(root.node("drive"), folder)};
    project.maps = read_maps(root, folder);
    if (root.has("settings"))
        read_user_config(TomlReader(root.node("settings")), folder, project.user_config);
    for (const toml::node* node : root.items("compare")) {
        const TomlReader table(*node);
        if (!method_left_out(table).empty()) continue;
        UserConfig& contender = project.contenders.emplace_back();
        read_user_config(table, folder, contender, "name");
        contender.name = table.text_or("name", "");
    }
    for (const toml::node* table : root.items("drives"))
        project.drives.push_back(read_listed_drive(*table, folder));
    read_edit_tables(root, project.user_config);
    if (root.has("selection")) project.selection = read_selection(root.node("selection"));
    return project;
}

}  // namespace loopscope
