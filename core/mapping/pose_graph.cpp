#include "core/mapping/pose_graph.h"
#include "core/mapping/frame_fit.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/manifold.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <ceres/normal_prior.h>
#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

// Odometry errs as a random walk: these are deviations over one metre.
constexpr double kOdometryM = 0.02;
constexpr double kOdometryRad = to_radians(0.05);

// In deviations. Cauchy's loss lets a drifted graph find its loops, and Tukey's then silences the
// rest.
constexpr double kCauchyScale = 3;
constexpr double kTukeyScale = 15;

constexpr double kUsualDriftRate = 0.005;  // The deviations above suit this rate.
constexpr double kSteadyPriorRadPerKm = to_radians(5);

struct Node {
    Eigen::Vector3d place;
    Eigen::Quaterniond rotation;
};

struct EdgeError {
    Node measured;
    Eigen::Matrix<double, 6, 1> weights;
    Eigen::Vector3d steady_turn;  // It is the vertical in the frame `from`, times the travel in km.

    template <typename T>
    bool operator()(const T* from_place, const T* from_rotation, const T* to_place,
                    const T* to_rotation, const T* steady_rad_per_km, T* residuals) const {
        using Vector = Eigen::Matrix<T, 3, 1>;
        const Eigen::Quaternion<T> back =
            Eigen::Map<const Eigen::Quaternion<T>>(from_rotation).conjugate();
        const Vector place =
            back * (Eigen::Map<const Vector>(to_place) - Eigen::Map<const Vector>(from_place));
        const Eigen::Quaternion<T> turn = back *
                                          Eigen::Map<const Eigen::Quaternion<T>>(to_rotation) *
                                          measured.rotation.conjugate().cast<T>();
        for (int axis = 0; axis < 3; ++axis) {
            residuals[axis] = (place[axis] - measured.place[axis]) * weights[axis];
            residuals[axis + 3] = (2.0 * (turn.w() < 0.0 ? -turn.vec()[axis] : turn.vec()[axis]) -
                                   *steady_rad_per_km * steady_turn[axis]) *
                                  weights[axis + 3];
        }
        return true;
    }
};

Node node_of(const Pose& pose) {
    return {pose.translation(), Eigen::Quaterniond(pose.linear())};
}

class StopWhenCancelled : public ceres::IterationCallback {
public:
    explicit StopWhenCancelled(const Job& job) : job_(job) {}

    ceres::CallbackReturnType operator()(const ceres::IterationSummary& /*summary*/) override {
        return job_.cancelled() ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
    }

private:
    const Job& job_;
};

/// What is solved for.
struct Unknowns {
    std::vector<Node> nodes;
    std::vector<int> segments;              // This gives each node's.
    std::vector<double> steady_rad_per_km;  // Each segment has its own.
    bool has_steady_drift = false;
};

/// The poses about the first one's position, since Ceres judges a step against the size of the
/// coordinates.
Unknowns first_guess(OdometryView odometry, const std::vector<GraphEdge>& loops,
                     const std::optional<Drift>& drift) {
    const double correction_rad_per_m = drift ? drift->correction_rad_per_m : 0;
    const PlanarOdometry path(odometry, correction_rad_per_m);
    Unknowns unknowns{.has_steady_drift = drift.has_value()};
    std::vector<Pose> poses;
    Pose T_start_laid = Pose::Identity();  // It takes a segment back to where its odometry starts.
    for (int scan = 0; scan < path.size(); ++scan) {
        const PlanarMotion at = path.at(scan);
        const Pose own =
            Eigen::Translation3d(-odometry.poses[0].translation()) * odometry.poses[scan];
        const Pose laid = Eigen::Translation3d(at.shift.x(), at.shift.y(), own(2, 3)) *
                          (Eigen::AngleAxisd(at.turn_rad, Eigen::Vector3d::UnitZ()) *
                           Eigen::Quaterniond(own.linear()));
        if (scan > 0 && path.is_cut_between(scan - 1, scan)) T_start_laid = own * laid.inverse();
        poses.push_back(T_start_laid * laid);
        unknowns.segments.push_back(path.segment_of(scan));
    }
    for (const Pose& pose : place_segments({poses, odometry.uncertain_steps}, loops))
        unknowns.nodes.push_back(node_of(pose));
    unknowns.steady_rad_per_km.assign(unknowns.segments.back() + 1, 1000 * correction_rad_per_m);
    return unknowns;
}

/// Weak edges across the lost steps keep a segment that no loop reaches where it is.
void add_gauge_edges(const Unknowns& unknowns, std::vector<GraphEdge>& chain) {
    constexpr double kGaugeDeviation = 1000;
    const auto pose_of = [&](int scan) {
        return Eigen::Translation3d(unknowns.nodes[scan].place) * unknowns.nodes[scan].rotation;
    };
    for (int scan = 1; scan < std::ssize(unknowns.nodes); ++scan) {
        if (unknowns.segments[scan] == unknowns.segments[scan - 1]) continue;
        chain.push_back({scan - 1, scan, pose_of(scan - 1).inverse() * pose_of(scan)});
        chain.back().deviations *= kGaugeDeviation;
    }
}

void solve(Unknowns& unknowns, const std::vector<GraphEdge>& odometry,
           const std::vector<GraphEdge>& loops, ceres::LossFunction* loop_loss, const Job& job) {
    std::vector<Node>& nodes = unknowns.nodes;
    ceres::EigenQuaternionManifold unit_length;
    ceres::CauchyLoss heavy_tails(1);
    ceres::Problem::Options borrowing;
    borrowing.loss_function_ownership = borrowing.manifold_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    ceres::Problem problem(borrowing);
    for (Node& node : nodes)
        problem.AddParameterBlock(node.rotation.coeffs().data(), 4, &unit_length);
    for (const auto* edges : {&odometry, &loops}) {
        for (const GraphEdge& edge : *edges) {
            if (edge.from == edge.to) continue;
            Node& from = nodes.at(edge.from);
            Node& to = nodes.at(edge.to);
            const double travel_km =
                edges == &loops || unknowns.segments[edge.from] != unknowns.segments[edge.to]
                    ? 0
                    : (from.rotation * edge.T_from_to.translation()).head<2>().norm() / 1000;
            problem.AddResidualBlock(
                new ceres::AutoDiffCostFunction<EdgeError, 6, 3, 4, 3, 4, 1>(
                    new EdgeError{node_of(edge.T_from_to), edge.deviations.cwiseInverse(),
                                  from.rotation.conjugate() * Eigen::Vector3d(0, 0, travel_km)}),
                edges == &loops && !edge.is_forced ? loop_loss : nullptr, from.place.data(),
                from.rotation.coeffs().data(), to.place.data(), to.rotation.coeffs().data(),
                &unknowns.steady_rad_per_km[unknowns.segments[edge.from]]);
        }
    }
    for (double& steady : unknowns.steady_rad_per_km) {
        problem.AddResidualBlock(
            new ceres::NormalPrior(ceres::Matrix::Constant(1, 1, 1 / kSteadyPriorRadPerKm),
                                   ceres::Vector::Zero(1)),
            &heavy_tails, &steady);
        if (!unknowns.has_steady_drift) problem.SetParameterBlockConstant(&steady);
    }
    problem.SetParameterBlockConstant(nodes.front().place.data());
    problem.SetParameterBlockConstant(nodes.front().rotation.coeffs().data());

    StopWhenCancelled stop(job);
    ceres::Solver::Options options;
    options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    // A long chain bends easily, so any damping makes the iterations grow with its length.
    options.initial_trust_region_radius = options.max_trust_region_radius;
    options.max_num_iterations = 60;
    options.logging_type = ceres::SILENT;
    options.callbacks = {&stop};
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem, &summary);
    job.throw_if_cancelled();
}

Eigen::Matrix3Xd places_of(const std::vector<Pose>& poses) {
    Eigen::Matrix3Xd places(3, poses.size());
    for (Eigen::Index i = 0; i < places.cols(); ++i) places.col(i) = poses[i].translation();
    return places;
}

}  // namespace

std::vector<GraphEdge> odometry_edges(OdometryView odometry) {
    std::vector<GraphEdge> edges;
    for (int scan = 1; scan < std::ssize(odometry.poses); ++scan) {
        const UncertainStep doubt = odometry.doubt_at(scan);
        if (doubt.fault == StepFault::lost) continue;
        GraphEdge& edge = edges.emplace_back(
            GraphEdge{scan - 1, scan, odometry.poses[scan - 1].inverse() * odometry.poses[scan]});
        const double spread = std::sqrt(std::max(edge.T_from_to.translation().norm(), 0.05));
        edge.deviations << Eigen::Vector3d::Constant(
            std::hypot(spread * kOdometryM, doubt.deviation_m)),
            Eigen::Vector3d::Constant(std::hypot(spread * kOdometryRad, doubt.deviation_rad));
    }
    return edges;
}

std::vector<Pose> optimise_graph(OdometryView odometry, const std::vector<GraphEdge>& loops,
                                 bool robust, const Job& job, const std::optional<Drift>& drift) {
    if (loops.empty() || odometry.poses.size() < 2)
        return {odometry.poses.begin(), odometry.poses.end()};
    Unknowns unknowns = first_guess(odometry, loops, drift);
    std::vector<GraphEdge> chain = odometry_edges(odometry);
    add_gauge_edges(unknowns, chain);
    for (GraphEdge& edge : chain)
        edge.deviations *= drift ? std::max(1.0, drift->rate / kUsualDriftRate) : 1;

    // Confirmed loops go first and unweighted, since under heavy drift a robust loss would drop
    // them.
    std::vector<GraphEdge> confirmed;
    std::ranges::copy_if(loops, std::back_inserter(confirmed), &GraphEdge::is_confirmed);
    if (!confirmed.empty()) solve(unknowns, chain, confirmed, nullptr, job);
    if (confirmed.size() < loops.size()) {
        ceres::CauchyLoss cauchy(kCauchyScale);
        ceres::TukeyLoss tukey(kTukeyScale);
        solve(unknowns, chain, loops, robust ? &cauchy : nullptr, job);
        if (robust) solve(unknowns, chain, loops, &tukey, job);
    }

    std::vector<Pose> poses;
    for (const Node& node : unknowns.nodes)
        poses.push_back(Eigen::Translation3d(odometry.poses.front().translation() + node.place) *
                        node.rotation.normalized());
    return poses;
}

EdgeFit fit_of(const GraphEdge& loop, const std::vector<Pose>& poses, bool is_weighted) {
    const Pose apart = loop.T_from_to.inverse() * poses.at(loop.from).inverse() * poses.at(loop.to);
    EdgeFit fit{
        {apart.translation().norm(), to_degrees(Eigen::AngleAxisd(apart.linear()).angle())}};
    if (!is_weighted || loop.is_forced) return fit;
    const Node from = node_of(poses[loop.from]);
    const Node to = node_of(poses[loop.to]);
    const double no_steady_drift = 0;
    Eigen::Matrix<double, 6, 1> deviations;
    EdgeError{node_of(loop.T_from_to), loop.deviations.cwiseInverse(), Eigen::Vector3d::Zero()}(
        from.place.data(), from.rotation.coeffs().data(), to.place.data(),
        to.rotation.coeffs().data(), &no_steady_drift, deviations.data());
    // Tukey's weight is (1 − r²/c²)² within the scale c, and 0 beyond it.
    fit.weight =
        std::pow(std::max(1 - deviations.squaredNorm() / (kTukeyScale * kTukeyScale), 0.0), 2);
    return fit;
}

bool weighs_loops(const std::vector<GraphEdge>& loops, bool robust) {
    return robust && !std::ranges::all_of(loops, &GraphEdge::is_confirmed);
}

Pose best_alignment(const std::vector<Pose>& poses, const std::vector<Pose>& reference) {
    return Pose(Eigen::umeyama(places_of(poses), places_of(reference), false));
}

double trajectory_error_m(const std::vector<Pose>& poses, const std::vector<Pose>& reference) {
    return std::sqrt((best_alignment(poses, reference) * places_of(poses) - places_of(reference))
                         .colwise()
                         .squaredNorm()
                         .mean());
}

std::vector<Pose> aligned_to(std::vector<Pose> poses, const std::vector<Pose>& reference) {
    const Pose alignment = reference.empty() ? Pose::Identity() : best_alignment(poses, reference);
    for (Pose& pose : poses) pose = alignment * pose;
    return poses;
}

GraphEdge loop_edge(int query, int match, const PoseEstimate& pose, bool is_refined) {
    GraphEdge edge{match, query, pose.T_match_query};
    const double across_m = pose.has_translation ? 0.2 : 5;
    const double tilt_rad = to_radians(is_refined ? 1 : 10);
    edge.deviations << across_m, across_m, is_refined ? 0.2 : 1, tilt_rad, tilt_rad,
        to_radians(pose.has_translation ? 0.5 : 4);
    return edge;
}

GraphEdge confirmed_edge(int query, int match, const Pose& T_match_query, bool has_images) {
    GraphEdge edge = loop_edge(query, match, {T_match_query}, !has_images);
    edge.is_confirmed = true;
    return edge;
}

}  // namespace loopscope
