#include "core/registration/pcl_icp.h"

#if LOOPSCOPE_HAS_PCL
#include <pcl/registration/correspondence_rejection.h>
#include <pcl/registration/gicp.h>
#include <pcl/registration/icp.h>
#endif

#include "core/base/error.h"
#include "core/registration/icp_3d.h"

namespace loopscope {

#if LOOPSCOPE_HAS_PCL

namespace {

using PclCloud = pcl::PointCloud<pcl::PointXYZ>;

/// Keeps every pair. PCL calls it once an iteration, which gives a place to stop.
class CancellationPoint : public pcl::registration::CorrespondenceRejector {
public:
    explicit CancellationPoint(const Job& job) : job_(job) {}

    void getRemainingCorrespondences(const pcl::Correspondences& pairs,
                                     pcl::Correspondences& remaining) override {
        job_.throw_if_cancelled();
        remaining = pairs;
    }

private:
    void applyRejection(pcl::Correspondences& remaining) override {
        getRemainingCorrespondences(*input_correspondences_, remaining);
    }

    const Job& job_;
};

PclCloud::Ptr to_pcl(const GicpCloud& cloud) {
    auto converted = std::make_shared<PclCloud>();
    for (const Eigen::Vector3f& point : cloud.points())
        converted->emplace_back(point.x(), point.y(), point.z());
    return converted;
}

}  // namespace

GicpResult align_with_pcl(const GicpCloud& source, const GicpCloud& target, const Pose& guess,
                          const GicpOptions& options, bool is_generalised, const Job& job) {
    // PCL would print its failures; the result reports them instead.
    static std::once_flag silenced;
    std::call_once(silenced, pcl::console::setVerbosityLevel, pcl::console::L_ALWAYS);

    job.throw_if_cancelled();
    const auto from = to_pcl(source);
    const auto to = to_pcl(target);
    pcl::IterativeClosestPoint<pcl::PointXYZ, pcl::PointXYZ> point_to_point;
    pcl::GeneralizedIterativeClosestPoint<pcl::PointXYZ, pcl::PointXYZ> generalised;
    // GICP needs 20 neighbours for each point's covariance.
    const bool use_gicp = is_generalised && std::min(from->size(), to->size()) > 20;
    auto& icp = use_gicp ? generalised : point_to_point;
    icp.setInputSource(from);
    icp.setInputTarget(to);
    icp.setMaxCorrespondenceDistance(options.reach_m);
    icp.setMaximumIterations(options.iterations);
    icp.setTransformationEpsilon(use_gicp ? 1e-3 : 1e-6);  // 1 mm, which plain ICP takes squared
    icp.addCorrespondenceRejector(std::make_shared<CancellationPoint>(job));
    PclCloud aligned;
    icp.align(aligned, guess.matrix().cast<float>());

    const Pose found(icp.getFinalTransformation().cast<double>());
    return {icp.hasConverged() ? found : guess, icp.hasConverged()};
}

#else

GicpResult align_with_pcl(const GicpCloud& /*source*/, const GicpCloud& /*target*/,
                          const Pose& /*guess*/, const GicpOptions& /*options*/,
                          bool /*is_generalised*/, const Job& /*job*/) {
    throw UsageError("This build has no PCL. Set " + kRefineMethod.name + " to fast-gicp.");
}

#endif

}  // namespace loopscope
