#include "core/pipeline/loop_registration.h"

#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/preprocess/voxels.h"
#include "core/registration/pcl_icp.h"

namespace loopscope {
namespace {

constexpr double kOutdoorCellM = 0.5;
constexpr double kIndoorCellM = 0.25;
constexpr float kIndoorRangeM = 8;  // Indoors, most of the structure lies within this range.
constexpr std::size_t kSamplePoints = 500;
constexpr double kReachVoxels = 3;
constexpr double kYawErrorDeg = 6;  // A method that gives only a yaw is seldom further off.

// Two flat scans that lie further apart share little, and a turn of 2° then moves the pose by much.
constexpr double kMaxFlatOffsetM = 5;

double cell_for(const Cloud& structure) {
    std::vector<float> ranges_m;
    for (const Point& point : structure) ranges_m.push_back(std::hypot(point.x, point.y));
    return quantile(std::move(ranges_m), 0.75) < kIndoorRangeM ? kIndoorCellM : kOutdoorCellM;
}

Cloud sampled_evenly(const Cloud& points) {
    Cloud sample(std::min(points.size(), kSamplePoints));
    for (std::size_t i = 0; i < sample.size(); ++i)
        sample[i] = points[i * points.size() / sample.size()];
    return sample;
}

template <typename Levelled>
Pose between_level_frames(const Levelled& query, const Levelled& match, const Pose& T_match_query) {
    return match.T_level_sensor * T_match_query * query.T_level_sensor.inverse();
}

/// A full pose between the level frames, from as much as the method gave.
Pose first_guess(const RegistrationScan& query, const RegistrationScan& match,
                 const std::optional<PoseEstimate>& start, bool searches) {
    Pose guess =
        start ? between_level_frames(query, match, start->T_match_query) : Pose::Identity();
    if (!searches || (start && start->has_translation)) return guess;
    return to_pose(search_planar_pose(query.sample,
                                      LayerGrid(match.structure.points(), 2 * match.cell_m),
                                      to_planar(guess).yaw_deg, start ? kYawErrorDeg : 180));
}

Pose at_best_shift(const RegistrationScan& query, const RegistrationScan& match, const Pose& guess,
                   double open_m) {
    const auto reach = static_cast<int>(open_m / match.cell_m);
    if (reach < 2) return guess;
    int row = 0;
    int column = 0;
    match.grid.count_hits(query.sample, guess, reach).maxCoeff(&row, &column);
    return to_pose({(row - reach) * match.cell_m, (column - reach) * match.cell_m, 0}) * guess;
}

std::optional<double> conflicts_of(const RegistrationScan& query, const RegistrationScan& match,
                                   const Pose& pose) {
    if (!query.free_space || !match.free_space) return std::nullopt;
    return match.free_space->conflicts_with(*query.free_space, pose);
}

/// The pose is between the level frames.
Registration measured(const RegistrationScan& query, const RegistrationScan& match,
                      const Pose& pose, bool converged) {
    return {match.T_level_sensor.inverse() * pose * query.T_level_sensor,
            overlap_of(query.structure, match.structure, pose).share,
            find_second_peak(query.sample, match.grid, pose), converged,
            conflicts_of(query, match, pose)};
}

double mean_squared_m2(const GicpCloud& source, const GicpCloud& target, const Pose& pose) {
    const Eigen::Isometry3f T_target_source = pose.cast<float>();
    double squares_m2 = 0;
    for (const Eigen::Vector3f& point : source.points())
        squares_m2 += target.tree().nearest(T_target_source * point).squared_m2;
    return squares_m2 / static_cast<double>(source.points().size());
}

}  // namespace

bool Registration::fits() const {
    return converged && overlap >= kMinOverlap &&
           (!conflicts ||
            (*conflicts <= kMaxConflicts && T_match_query.translation().norm() <= kMaxFlatOffsetM));
}

std::string Registration::misfit() const {
    if (fits()) return {};
    if (!converged || overlap < kMinOverlap || !conflicts)
        return fmt::format("the scans overlap by {:.0f} %, and it takes {:.0f} %", 100 * overlap,
                           100 * kMinOverlap);
    if (const double offset_m = T_match_query.translation().norm(); offset_m > kMaxFlatOffsetM)
        return fmt::format(
            "the scans lie {:.1f} m apart, and a 2-D LiDAR's pose is sure only within {} m",
            offset_m, kMaxFlatOffsetM);
    return fmt::format("{:.0f} % of the walls stand where the other scan's rays show free space",
                       100 * *conflicts);
}

bool Registration::is_distinct() const {
    return fits() && second_peak.share <= kMaxSecondPeakShare;
}

RegistrationOptions RegistrationOptions::as_set(const ParameterValues& settings) {
    return {settings[kRefineMethod],     settings[kRefineVoxel],   settings[kRefineReach],
            settings[kRefineIterations], GicpOptions().max_points, false};
}

RegistrationOptions RegistrationOptions::for_verdicts(const ParameterValues& settings) {
    RegistrationOptions options;
    if (settings[kRefineStart] == "identity") return options;
    if (settings.contains(kRefineMethod)) options.method = settings[kRefineMethod];
    if (settings.contains(kRefineVoxel)) options.voxel_m = settings[kRefineVoxel];
    if (settings.contains(kRefineReach)) options.reach_m = settings[kRefineReach];
    if (settings.contains(kRefineIterations)) options.iterations = settings[kRefineIterations];
    return options;
}

RegistrationScan::RegistrationScan(const PreparedScan& scan, const RegistrationOptions& options)
    : T_level_sensor(scan.T_level_sensor),
      structure(above_ground(scan)),
      cell_m(structure.is_flat() ? kIndoorCellM : cell_for(structure.points())),
      voxel_m(options.voxel_m > 0 ? options.voxel_m : cell_m),
      sample(sampled_evenly(voxel_filter(structure.points(), cell_m))),
      cloud(scan.cloud, voxel_m),
      grid(structure.points(), cell_m) {
    if (structure.is_flat()) free_space.emplace(structure, cloud);
}

std::size_t RegistrationScan::bytes() const {
    return structure.bytes() + sample.size() * sizeof(Point) + cloud.bytes() + grid.bytes() +
           (free_space ? free_space->bytes() : 0);
}

double overlap_under(const RegistrationScan& query, const RegistrationScan& match,
                     const Pose& T_match_query) {
    return overlap_of(query.structure, match.structure,
                      between_level_frames(query, match, T_match_query))
        .share;
}

double overlap_under(const PreparedScan& query, const PreparedScan& match,
                     const Pose& T_match_query) {
    return overlap_of(Structure(above_ground(query)), Structure(above_ground(match)),
                      between_level_frames(query, match, T_match_query))
        .share;
}

Registration fit_under(const RegistrationScan& query, const RegistrationScan& match,
                       const Pose& T_match_query) {
    return measured(query, match, between_level_frames(query, match, T_match_query), true);
}

Registration register_pair(const RegistrationScan& query, const RegistrationScan& match,
                           const std::optional<PoseEstimate>& start,
                           const RegistrationOptions& options, const Job& job, double open_m) {
    const Pose guess = at_best_shift(
        query, match, first_guess(query, match, start, options.searches_start), open_m);
    const GicpOptions limits{options.reach_m > 0 ? options.reach_m : kReachVoxels * match.voxel_m,
                             options.iterations, options.max_points};
    const GicpResult aligned = options.method == "fast-gicp"
                                   ? align_gicp(query.cloud, match.cloud, guess, limits, job)
                                   : align_with_pcl(query.cloud, match.cloud, guess, limits,
                                                    options.method == "gicp", job);
    return measured(query, match, aligned.T_target_source, aligned.converged);
}

bool may_fit_distinctly(const RegistrationScan& query, const RegistrationScan& match,
                        const std::optional<PoseEstimate>& start) {
    constexpr double kMaxRoughShare = 0.85;
    return find_second_peak(query.sample, match.grid, first_guess(query, match, start, true), 1)
               .share <= kMaxRoughShare;
}

IcpResult refine_pair(const PreparedScan& query, const PreparedScan& match, const Pose& guess,
                      const ParameterValues& settings, const Job& job) {
    const Pose start = settings[kRefineStart] == "identity" ? Pose::Identity() : guess;
    job.throw_if_cancelled();
    if (query.cloud.empty() || match.cloud.empty()) return {start};
    const RegistrationOptions options = RegistrationOptions::as_set(settings);
    const RegistrationScan from(query, options);
    const RegistrationScan to(match, options);
    const Registration found = register_pair(from, to, PoseEstimate{start}, options, job);
    const Pose pose = between_level_frames(from, to, found.T_match_query);
    IcpResult result{found.T_match_query, found.converged,
                     measure_fit(from.structure, to.structure, pose)};
    result.fit.fitness_m2 = mean_squared_m2(from.cloud, to.cloud, pose);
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
