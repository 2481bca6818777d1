#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/lab/masking.h"
#include "core/lab/pair_experiment.h"

namespace loopscope::lab {

/// One method's view of the two sensors.
struct Column {
    std::string label;
    DistanceBaselines baselines;
    Reading reading;
    std::shared_ptr<const PairInspection> pair;
    std::optional<Masked> masked;  // on the frequencies page only
};

/// The lab at one moment.
struct Frame {
    State state;
    int scan = 0;
    int scans = 0;
    bool is_cast = false;
    bool is_simulated = false;
    std::vector<Column> columns;  // none if the second sensor sees nothing
    TraceOverlay structure;       // of both sensors, in the first one's frame

    /// How the second scan was made.
    std::string provenance() const;
};

/// Two sensors in a scene, and what methods make of them. May be used from several threads.
class Lab {
public:
    /// `drive` is the open one, if any.
    explicit Lab(std::shared_ptr<Study> drive = nullptr) : drive_(std::move(drive)) {}

    // These throw InputError or UsageError.

    Frame frame(const State& state, Job& job);

    /// One for each of the state's methods.
    std::vector<std::shared_ptr<const PairExperiment>> experiments(const State& state, Job& job);

    /// The whole drive behind the state's scene; the town's for a sketch.
    std::shared_ptr<Study> study(const State& state, Job& job);

private:
    std::shared_ptr<const World> world(const std::string& name, const State& state, Job& job);

    std::shared_ptr<Study> drive_;
    LruCache<std::string, std::shared_ptr<Study>> samples_{2};
    LruCache<std::string, std::shared_ptr<const World>> worlds_{3};
    LruCache<std::string, std::shared_ptr<const World>> sketches_{2};
    LruCache<std::string, PairExperiment> experiments_{12};
};

}  // namespace loopscope::lab
