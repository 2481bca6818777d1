#pragma once

#include <cmath>
#include <memory>

#include "core/study/learn/world.h"

namespace loopscope::lab {

/// What a method makes of the second sensor. NaN stands where it gives no value.
struct Reading {
    double distance = NAN;
    Pose2 estimate{NAN, NAN, NAN};  // T_first_second
    double position_error_m = NAN;
    double yaw_error_deg = NAN;
};

/// What a distance is to be held against.
struct Yardsticks {
    double threshold = NAN;     // the user's, or else the method's, lowered to admit no other place
    double other_places = NAN;  // the median distance to scans from elsewhere
};

/// One method with the first sensor's scan, against which second sensors are tried.
class Bench {
public:
    /// Throws InputError if the scan cannot be read.
    Bench(std::shared_ptr<const World> world, int scan, Setup setup, const ModelPointer& model);

    const Yardsticks& yardsticks() const { return yardsticks_; }
    bool casts() const { return world_->casts(setup_); }

    /// `shown`, if given, gets all the method's work, with the second sensor as the query. Its scan
    /// stays null if that sees nothing.
    Reading read(const Settings& values, PairInspection* shown = nullptr) const;

private:
    std::vector<double> distances_to_other_places() const;

    std::shared_ptr<const World> world_;
    Setup setup_;
    std::unique_ptr<const Method> method_;
    InspectedScan first_;
    DescriptorPointer descriptor_;
    Yardsticks yardsticks_;
};

}  // namespace loopscope::lab
