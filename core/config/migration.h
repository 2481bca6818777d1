#pragma once

#include "core/config/user_config.h"

// A stored threshold depends on what the presets chose when it was found. So when an older file is
// loaded, those choices become the user's own values. Nothing else knows of editions.

namespace loopscope {

/// The edition of the presets that measure the scans. A file that names none is of the first.
constexpr int kPresetEdition = 3;

/// What a file says of itself.
struct StoredSettings {
    int edition = 1;
    std::string method;  // This is empty if it names none.
};

/// Sets each value that the file's edition chose otherwise, unless the user has set it. This
/// applies to the named method, and to any of which the user has set a parameter.
void migrate_presets(const StoredSettings& stored, UserConfig& user_config);

/// A stored threshold that does not state its largest offset was found under the default.
void migrate_max_offsets(UserConfig& user_config);

/// A stored file that names a SLAM system's protocol and not its keyframe rule had the default one.
void migrate_keyframe_rule(UserConfig& user_config);

/// The user's values, and any more that keep a migration from changing them when they are loaded.
ParameterValues values_to_store(const UserConfig& user_config);

/// A migration may have set this value, so the user may never have written it.
bool may_be_migrated(const ParameterSpec& parameter, const Value& value);

}  // namespace loopscope
