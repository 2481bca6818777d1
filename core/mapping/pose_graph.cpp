#include "core/mapping/pose_graph.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/manifold.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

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

struct Node {
    Eigen::Vector3d place;
    Eigen::Quaterniond rotation;
};

struct EdgeError {
    Node measured;
    Eigen::Matrix<double, 6, 1> weights;

    template <typename T>
    bool operator()(const T* from_place, const T* from_rotation, const T* to_place,
                    const T* to_rotation, T* residuals) const {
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
            residuals[axis + 3] = turn.vec()[axis] * (2 * weights[axis + 3]);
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

void solve(std::vector<Node>& nodes, const std::vector<GraphEdge>& odometry,
           const std::vector<GraphEdge>& loops, ceres::LossFunction* loop_loss, const Job& job) {
    ceres::EigenQuaternionManifold unit_length;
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
            problem.AddResidualBlock(
                new ceres::AutoDiffCostFunction<EdgeError, 6, 3, 4, 3, 4>(
                    new EdgeError{node_of(edge.T_from_to), edge.deviations.cwiseInverse()}),
                edges == &loops && !edge.is_forced ? loop_loss : nullptr, from.place.data(),
                from.rotation.coeffs().data(), to.place.data(), to.rotation.coeffs().data());
        }
    }
    problem.SetParameterBlockConstant(nodes.front().place.data());
    problem.SetParameterBlockConstant(nodes.front().rotation.coeffs().data());

    StopWhenCancelled stop(job);
    ceres::Solver::Options options;
    options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    options.initial_trust_region_radius =
        1e10;  // a long chain bends easily, and damping would stall it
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

std::vector<GraphEdge> odometry_edges(const std::vector<Pose>& odometry) {
    std::vector<GraphEdge> edges;
    for (int scan = 1; scan < std::ssize(odometry); ++scan) {
        GraphEdge& edge = edges.emplace_back(
            GraphEdge{scan - 1, scan, odometry[scan - 1].inverse() * odometry[scan]});
        const double spread = std::sqrt(std::max(edge.T_from_to.translation().norm(), 0.05));
        edge.deviations << Eigen::Vector3d::Constant(spread * kOdometryM),
            Eigen::Vector3d::Constant(spread * kOdometryRad);
    }
    return edges;
}

std::vector<Pose> optimise_graph(const std::vector<Pose>& odometry,
                                 const std::vector<GraphEdge>& loops, bool robust, const Job& job) {
    if (loops.empty() || odometry.size() < 2) return odometry;
    // About the first pose, since Ceres judges a step against the size of the coordinates.
    std::vector<Node> nodes;
    for (const Pose& pose : odometry) nodes.push_back(node_of(odometry.front().inverse() * pose));
    const std::vector<GraphEdge> chain = odometry_edges(odometry);
    ceres::CauchyLoss cauchy(kCauchyScale);
    ceres::TukeyLoss tukey(kTukeyScale);
    solve(nodes, chain, loops, robust ? &cauchy : nullptr, job);
    if (robust) solve(nodes, chain, loops, &tukey, job);

    std::vector<Pose> poses;
    for (const Node& node : nodes)
        poses.push_back(odometry.front() * Eigen::Translation3d(node.place) *
                        node.rotation.normalized());
    return poses;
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

}  // namespace loopscope
