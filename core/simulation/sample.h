#pragma once

#include "core/base/job.h"
#include "core/simulation/scene.h"

namespace loopscope {

// These are the texts of samples/town.toml and samples/office.toml.
extern const char* const kSampleSceneText;
extern const char* const kOfficeSceneText;

/// The town, or the office if that has a drive of this name.
Scene sample_scene(std::string_view drive_name = {});

/// The folder of one of the sample's drives in the user's cache, simulated now if it is not there.
std::filesystem::path cached_sample(std::string_view drive_name, Job& job);

}  // namespace loopscope
