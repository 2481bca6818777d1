#pragma once

#include <cmath>
#include <memory>

#include "core/lab/world.h"

namespace loopscope::lab {

/// What a method makes of the second sensor. NaN stands where it gives no value.
struct Reading {
    double distance = NAN;
    Pose2 estimate{NAN, NAN, NAN};  // T_first_second
    double position_error_m = NAN;
    double yaw_error_deg = NAN;
};

/// What a distance is to be held against.
struct DistanceBaselines {
    double threshold = NAN;     // the user's, or else the method's, lowered to admit no other place
    double other_places = NAN;  // the median distance to scans from elsewhere
};

/// One method with the first sensor's scan, against which second sensors are tried.
class PairExperiment {
public:
    /// Throws InputError if the scan cannot be read.
    PairExperiment(std::shared_ptr<const World> world, int scan, ResolvedConfig config,
                   const ModelPointer& model);

    const DistanceBaselines& baselines() const { return baselines_; }
    bool casts() const { return world_->casts(config_); }

    /// `shown`, if given, gets all the method's work, with the second sensor as the query. Its scan
    /// stays null if that sees nothing.
    Reading read(const ParameterValues& values, PairInspection* shown = nullptr) const;

private:
    std::vector<double> distances_to_other_places() const;

    std::shared_ptr<const World> world_;
    ResolvedConfig config_;
    std::unique_ptr<const Method> method_;
    InspectedScan first_;
    DescriptorPointer descriptor_;
    DistanceBaselines baselines_;
};

}  // namespace loopscope::lab
