#pragma once

#include <QStringList>

#include "core/project/project.h"

namespace loopscope::ui {

/// The drives and projects that were opened last, the latest first.
QStringList recent_paths();
void remember_path(const std::filesystem::path& path);

/// Keeps how the drive is read, and the settings that fit it to its sensor, such as the fixes of
/// the data check. Throws InputError.
void remember_setup(const Project& project);

/// That source, and `user_config` with those settings. Empty if none were kept, or if they cannot
/// be read any more.
std::optional<Project> recall_setup(const std::filesystem::path& drive, UserConfig user_config);

}  // namespace loopscope::ui
