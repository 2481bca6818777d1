#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/study/study.h"

namespace loopscope::lab {

/// One quantity by which all queries of a drive are disturbed.
struct Disturbance {
    std::string name;
    Quantity quantity;
    const ParameterSpec* parameter;  // The lab's, which gives the allowed values.
    std::vector<double> steps;       // These are tried by default, the mildest first.

    /// The sensor leans by this angle, in another direction at each query.
    bool sways = false;
};

const std::vector<Disturbance>& all_disturbances();

/// Throws UsageError if there is no such disturbance.
const Disturbance& find_disturbance(std::string_view name);

/// A method's figures with the queries disturbed by one value. The database and the revisits are
/// those of the undisturbed drive.
struct RobustnessPoint {
    double value = 0;
    double recall_at_1 = 0;
    OperatingPoint accepted;  // This is at the undisturbed drive's threshold.

    /// The share of the true best matches whose pose is right. A method that gives only a yaw is
    /// judged on that. None if there is no pose to judge.
    std::optional<double> pose_success;
};

struct RobustnessCurve {
    double threshold = 0;
    std::vector<RobustnessPoint> points;
};

/// Runs the method once undisturbed, and then once for each step. Throws InputError if the drive
/// has no revisits that are known, and UsageError for a step that is not allowed.
RobustnessCurve measure_robustness(const std::shared_ptr<Study>& study,
                                   const UserConfig& user_config, const Disturbance& disturbance,
                                   const std::vector<double>& steps, Job& job);

/// Says where such a sweep differs from what another real sensor would give on this drive.
std::vector<std::string> robustness_caveats(const std::shared_ptr<Study>& study,
                                            const UserConfig& user_config,
                                            const Disturbance& disturbance);

/// The azimuth in the scan's frame along which the drive mostly moves, to the nearest 90°.
double heading_of_travel_deg(const std::vector<Pose>& path);

}  // namespace loopscope::lab
