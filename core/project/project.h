#pragma once

#include <optional>

#include "core/config/user_config.h"
#include "core/io/drives/drive.h"

namespace loopscope {

constexpr std::string_view kProjectExtension = ".loopscope";

struct Selection {
    int query = 0;
    std::optional<int> match;  // picked by hand; else the query's best match is meant

    bool operator==(const Selection&) const = default;
};

/// Parses QUERY or QUERY:MATCH. Throws UsageError.
Selection parse_selection(std::string_view text);

struct Project {
    DriveSource drive;
    std::optional<DriveSource> map;
    UserConfig user_config;
    std::optional<Selection> selection;
    std::vector<UserConfig> contenders;  // to compare; none means each method once

    bool operator==(const Project&) const = default;
};

bool is_project_file(const std::filesystem::path& path);

/// Paths are stored relative to the file, so a project moves together with its data.
void save_project(const Project& project, const std::filesystem::path& file);
Project load_project(const std::filesystem::path& file);

}  // namespace loopscope
