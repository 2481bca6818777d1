#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

#include "core/base/job.h"
#include "core/base/parameter.h"
#include "core/preprocess/prepared_scan.h"

namespace loopscope {

/// What a method has learnt from scans, or has been given.
struct Model {
    virtual ~Model() = default;

    /// What it is and where it came from, for the result to state.
    virtual std::string summary() const = 0;

    /// Serialises a model that was learnt, so that it can be saved.
    virtual std::string file_content() const { return {}; }

    /// Any (query, match) pairs that the user named, so that a run can say which it left out.
    virtual std::vector<std::pair<int, int>> listed_pairs() const { return {}; }
};

using ModelPointer = std::shared_ptr<const Model>;

struct ScanCounts {
    std::size_t drive = 0;
    std::optional<std::size_t> map;
};

/// Scans to learn from. There are no poses here.
struct TrainingScans {
    std::string drive_name;
    std::size_t count = 0;

    /// Returns null for a scan that cannot be read. Several threads may call it.
    std::function<std::shared_ptr<const PreparedScan>(std::size_t)> scan;
};

/// How a method gets its model: from the file that the user names, or else from the open drive.
struct ModelTraining {
    std::string noun;  // "vocabulary"
    const Parameter<std::string>* file;
    ModelPointer (*learn)(const TrainingScans& scans, const ParameterValues& settings, Job& job);

    /// Throws InputError if the file is damaged or does not fit the settings.
    ModelPointer (*load)(const std::filesystem::path& file, const ParameterValues& settings);

    /// The model is trained by the program loopscope-train, and `learn` gives a shipped one.
    bool has_trainer = false;
};

constexpr std::string_view kModelExtension = ".safetensors";

}  // namespace loopscope
