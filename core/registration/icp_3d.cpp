#include "core/registration/icp_3d.h"

#include "core/registration/gicp.h"
#include "core/registration/pcl_icp.h"

namespace loopscope {

IcpResult refine_icp(const Cloud& source, const Cloud& target, const Pose& guess,
                     const ParameterValues& settings, const Job& job) {
    if (settings[kRefineMethod] != "fast-gicp")
        return refine_with_pcl(source, target, guess, settings, job);
    job.throw_if_cancelled();
    if (source.empty() || target.empty()) return {guess};
    const GicpCloud from(source, settings[kRefineVoxel]);
    const GicpCloud to(target, settings[kRefineVoxel]);
    const GicpResult aligned =
        align_gicp(from, to, guess, {settings[kRefineReach], settings[kRefineIterations]}, job);
    const Eigen::Isometry3f T_target_source = aligned.T_target_source.cast<float>();
    double squares_m2 = 0;
    for (const Eigen::Vector3f& point : from.points())
        squares_m2 += to.tree().nearest(T_target_source * point).squared_m2;
    return {aligned.T_target_source, squares_m2 / static_cast<double>(from.points().size()),
            aligned.converged};
}

}  // namespace loopscope
