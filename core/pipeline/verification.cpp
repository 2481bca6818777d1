#include "core/pipeline/verification.h"

namespace loopscope {

IcpResult refine_pair(const PreparedScan& query, const PreparedScan& match, const Pose& guess,
                      const ParameterValues& settings, const Job& job) {
    const Pose start = settings[kRefineStart] == "identity" ? Pose::Identity() : guess;
    IcpResult result =
        refine_icp(query.cloud, match.cloud,
                   match.T_level_sensor * start * query.T_level_sensor.inverse(), settings, job);
    result.fit = measure_fit(above_ground(query), above_ground(match), result.T_target_source);
    result.fit.fitness_m2 = result.mean_squared_m2;
    result.T_target_source =
        match.T_level_sensor.inverse() * result.T_target_source * query.T_level_sensor;
    return result;
}

FitQuality verify_pose(const PreparedScan& query, const PreparedScan& match,
                       std::optional<PoseEstimate>& pose, const ParameterValues& settings,
                       const Job& job) {
    const IcpResult refined =
        refine_pair(query, match, pose ? pose->T_match_query : Pose::Identity(), settings, job);
    if (refined.converged) pose = PoseEstimate{refined.T_target_source};
    return refined.fit;
}

}  // namespace loopscope
