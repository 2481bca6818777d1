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

/// A further drive that a threshold is placed on, or checked on.
struct ListedDrive {
    DriveSource source;
    bool is_held_out = false;
    std::vector<DriveSource> maps;  // Its scans are matched with these, if there are any.

    bool operator==(const ListedDrive&) const = default;
};

struct Project {
    DriveSource drive;
    std::vector<DriveSource> maps;  // The first may be a merged cloud.
    UserConfig user_config;
    std::optional<Selection> selection;
    std::vector<UserConfig> contenders;  // to compare; none means each method once
    std::vector<ListedDrive> drives;     // to tune and validate on

    bool operator==(const Project&) const = default;
};

/// The project's own drive, and then the others of its list. If the list names the own drive too,
/// that entry gives its role.
std::vector<ListedDrive> listed_drives(const Project& project);

bool is_project_file(const std::filesystem::path& path);

/// Paths are stored relative to the file, so a project moves together with its data.
void save_project(const Project& project, const std::filesystem::path& file);
Project load_project(const std::filesystem::path& file);

}  // namespace loopscope
