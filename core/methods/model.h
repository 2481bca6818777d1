#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "core/base/job.h"
#include "core/base/parameter.h"
#include "core/preprocess/prepared_scan.h"

namespace loopscope {

/// What a method has learnt from scans.
struct Model {
    virtual ~Model() = default;

    /// What it is and where it came from, for the result to state.
    virtual std::string summary() const = 0;

    virtual std::string file_content() const = 0;
};

using ModelPointer = std::shared_ptr<const Model>;

/// Scans to learn from. There are no poses here.
struct TrainingScans {
    std::string drive_name;
    std::size_t count = 0;

    /// Null for a scan that cannot be read. May be called from several threads.
    std::function<std::shared_ptr<const PreparedScan>(std::size_t)> scan;
};

/// How a method gets its model: from the file that the user names, or else from the open drive.
struct Learning {
    std::string noun;  // "vocabulary"
    const Parameter<std::string>* file;
    ModelPointer (*learn)(const TrainingScans& scans, const Settings& settings, Job& job);

    /// Throws InputError if the file is damaged or does not fit the settings.
    ModelPointer (*load)(const std::filesystem::path& file, const Settings& settings);
};

constexpr std::string_view kModelExtension = ".safetensors";

}  // namespace loopscope
