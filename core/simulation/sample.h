#pragma once

#include "core/base/job.h"
#include "core/simulation/scene.h"

namespace loopscope {

/// The text of samples/town.toml.
extern const char* const kSampleSceneText;

Scene sample_scene();

/// The folder of one of the sample's drives in the user's cache, simulated now if it is not there.
std::filesystem::path cached_sample(std::string_view drive_name, Job& job);

}  // namespace loopscope
