#include "core/mapping/graph/pose_graph.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/manifold.h>
#include <ceres/normal_prior.h>
#include <ceres/problem.h>
#include <ceres/solver.h>
#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/mapping/consistency/step_chain.h"
#include "core/mapping/graph/frame_fit.h"
#include "core/mapping/graph/graph_reduction.h"

namespace loopscope {
namespace {

// Odometry errs as a random walk: this is the deviation over one metre.
constexpr double kOdometryM = 0.02;

constexpr double kExactDeviation = 1e-5;  // This keeps a cloud rigid in a graph that is exported.

// In deviations. Cauchy's loss lets a drifted graph find its loops, and Tukey's then silences the
// rest.
constexpr double kCauchyScale = 3;
constexpr double kTukeyScale = 15;

constexpr double kUsualDriftRate = 0.005;  // The deviations above suit this rate.

constexpr double kSettledCostShare = 1e-5;  // The solver stops once the cost falls by less.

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

/// Fixes along a straight road leave the roll free, so the first pose keeps its tilt.
struct TiltError {
    Eigen::Vector3d up;  // This is the vertical in the pose's frame.

    template <typename T>
    bool operator()(const T* rotation, T* residuals) const {
        const Eigen::Matrix<T, 3, 1> turned =
            Eigen::Map<const Eigen::Quaternion<T>>(rotation) * up.cast<T>();
        for (int axis = 0; axis < 2; ++axis) residuals[axis] = turned[axis] / to_radians(1);
        return true;
    }
};

Node node_of(const Pose& pose) {
    return {pose.translation(), Eigen::Quaterniond(pose.linear())};
}

GraphEdge step_edge(OdometryView odometry, int scan, const HeadingErrors& heading) {
    const UncertainStep doubt = odometry.doubt_at(scan);
    GraphEdge edge{scan - 1, scan, odometry.poses[scan - 1].inverse() * odometry.poses[scan]};
    if (doubt.fault == StepFault::exact) {
        edge.deviations.setConstant(kExactDeviation);
        return edge;
    }
    const double spread = std::sqrt(std::max(edge.T_from_to.translation().norm(), 0.05));
    edge.deviations << Eigen::Vector3d::Constant(
        std::hypot(spread * kOdometryM, doubt.deviation_m)),
        Eigen::Vector3d::Constant(std::hypot(spread * heading.walk_rad, doubt.deviation_rad));
    return edge;
}

/// The steady turn that most of the confirmed loops within one segment ask for.
double guess_steady_rad_per_m(const StepChain& chain, const std::vector<GraphEdge>& loops) {
    std::vector<double> rates;
    for (const GraphEdge& loop : loops) {
        const double travel_m = chain.travel_m(loop.from, loop.to);
        if (!loop.is_confirmed || travel_m == 0 || chain.is_cut_between(loop.from, loop.to))
            continue;
        const Pose error = chain.at(loop.from) * loop.T_from_to * chain.at(loop.to).inverse();
        rates.push_back(to_radians(to_planar(error).yaw_deg) /
                        (loop.to > loop.from ? travel_m : -travel_m));
    }
    return rates.empty() ? 0 : median(std::move(rates));
}

/// The poses with that turn added to their steps. Each session still starts where it did.
std::vector<Pose> bent_by(double rad_per_m, OdometryView odometry) {
    std::vector<Pose> poses(odometry.poses.begin(), odometry.poses.end());
    for (int scan = 1; rad_per_m != 0 && scan < std::ssize(poses); ++scan) {
        const UncertainStep doubt = odometry.doubt_at(scan);
        if (doubt.fault == StepFault::exact ||
            (doubt.fault == StepFault::lost && doubt.deviation_m == 0))
            continue;
        const Pose step = odometry.poses[scan - 1].inverse() * odometry.poses[scan];
        poses[scan] = poses[scan - 1] * step;
        poses[scan].linear() =
            rotation_about({0, 0, rad_per_m * step.translation().norm()}) * poses[scan].linear();
    }
    return poses;
}

class ReportProgress : public ceres::IterationCallback {
public:
    explicit ReportProgress(Job& job) : job_(job) {}

    ceres::CallbackReturnType operator()(const ceres::IterationSummary& summary) override {
        job_.report(
            {fmt::format("Optimising the pose graph, iteration {}", summary.iteration + 1)});
        return job_.cancelled() ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
    }

private:
    Job& job_;
};

/// The poses as unknowns, with the odometry's edges between them.
class PoseGraph {
public:
    /// The solver starts from the odometry with the steady turn `rad_per_m` added.
    PoseGraph(OdometryView odometry, const std::vector<GraphEdge>& loops, double rad_per_m,
              const GraphOptions& options);

    /// Returns the problem with the solution, if there is one.
    std::string solve(const std::vector<GraphEdge>& loops, ceres::LossFunction* loop_loss,
                      Job& job);

    /// Turns the graph about the vertical and shifts it onto the priors, which hold it from then
    /// on.
    void move_onto_priors();

    std::vector<Pose> poses() const;

private:
    void add_edge(const GraphEdge& edge, bool is_step, ceres::LossFunction* loss,
                  ceres::Problem& problem);

    void add_priors(ceres::LossFunction* loss, ceres::Problem& problem);

    GraphOptions options_;
    int cloud_poses_;
    bool is_on_priors_ = false;
    // Ceres judges a step against the size of the coordinates, so they are counted from here.
    Eigen::Vector3d origin_;
    std::vector<Node> nodes_;
    std::vector<GraphEdge> steps_;
    std::vector<GraphEdge> guesses_;         // These lead across the lost steps.
    std::vector<int> sessions_;              // This gives each node's.
    std::vector<double> steady_rad_per_km_;  // Each session has its own.
};

PoseGraph::PoseGraph(OdometryView odometry, const std::vector<GraphEdge>& loops, double rad_per_m,
                     const GraphOptions& options)
    : options_(options),
      cloud_poses_(odometry.cloud_poses),
      origin_(odometry.poses[0].translation()),
      steps_(odometry_edges(odometry, options.heading)) {
    // With no guess, a weak edge keeps a segment that no loop reaches where it is.
    constexpr double kGaugeDeviation = 1000;
    const std::vector<Pose> bent = bent_by(rad_per_m, odometry);
    const std::vector<Pose> placed = place_segments({bent, odometry.uncertain_steps}, loops);
    for (int scan = 0; scan < std::ssize(placed); ++scan) {
        nodes_.push_back(node_of(Eigen::Translation3d(-origin_) * placed[scan]));
        sessions_.push_back(scan == 0 ? 0 : sessions_.back());
        const UncertainStep doubt = odometry.doubt_at(scan);
        if (doubt.fault != StepFault::lost) continue;
        if (doubt.deviation_m > 0) {
            guesses_.push_back(step_edge(odometry, scan, options.heading));
        } else {
            guesses_.push_back({scan - 1, scan, placed[scan - 1].inverse() * placed[scan],
                                Vector6::Constant(kGaugeDeviation)});
            ++sessions_.back();
        }
    }
    steady_rad_per_km_.assign(sessions_.back() + 1, 1000 * rad_per_m);
    std::erase_if(steps_, [&](const GraphEdge& step) { return step.to < cloud_poses_; });
    for (GraphEdge& step : steps_)
        step.deviations *= options.drift ? std::max(1.0, options.drift->rate / kUsualDriftRate) : 1;
}

void PoseGraph::add_edge(const GraphEdge& edge, bool is_step, ceres::LossFunction* loss,
                         ceres::Problem& problem) {
    if (edge.from == edge.to) return;
    Node& from = nodes_.at(edge.from);
    Node& to = nodes_.at(edge.to);
    const double travel_km =
        is_step ? (from.rotation * edge.T_from_to.translation()).head<2>().norm() / 1000 : 0;
    problem.AddResidualBlock(
        new ceres::AutoDiffCostFunction<EdgeError, 6, 3, 4, 3, 4, 1>(
            new EdgeError{node_of(edge.T_from_to), edge.deviations.cwiseInverse(),
                          from.rotation.conjugate() * Eigen::Vector3d(0, 0, travel_km)}),
        loss, from.place.data(), from.rotation.coeffs().data(), to.place.data(),
        to.rotation.coeffs().data(), &steady_rad_per_km_[sessions_[edge.from]]);
}

void PoseGraph::move_onto_priors() {
    const auto count = static_cast<double>(options_.priors.size());
    Eigen::Vector3d own_mean = Eigen::Vector3d::Zero();
    Eigen::Vector3d prior_mean = Eigen::Vector3d::Zero();
    for (const PositionPrior& prior : options_.priors) {
        own_mean += nodes_.at(prior.vertex).place / count;
        prior_mean += prior.place / count;
    }
    Eigen::Matrix3d cross = Eigen::Matrix3d::Zero();
    for (const PositionPrior& prior : options_.priors)
        cross += (prior.place - prior_mean) * (nodes_[prior.vertex].place - own_mean).transpose();
    const Eigen::AngleAxisd turn(std::atan2(cross(1, 0) - cross(0, 1), cross(0, 0) + cross(1, 1)),
                                 Eigen::Vector3d::UnitZ());
    for (Node& node : nodes_) node = {turn * (node.place - own_mean), turn * node.rotation};
    origin_ = prior_mean;
    is_on_priors_ = true;
}

void PoseGraph::add_priors(ceres::LossFunction* loss, ceres::Problem& problem) {
    for (const PositionPrior& prior : options_.priors) {
        // A receiver's height is about half as good as its position.
        const Eigen::Vector3d weights = Eigen::Vector3d(1, 1, 0.5) / prior.deviation_m;
        problem.AddResidualBlock(
            new ceres::NormalPrior(weights.asDiagonal().toDenseMatrix(), prior.place - origin_),
            loss, nodes_[prior.vertex].place.data());
    }
    Eigen::Quaterniond& first = nodes_.front().rotation;
    problem.AddResidualBlock(new ceres::AutoDiffCostFunction<TiltError, 2, 4>(
                                 new TiltError{first.conjugate() * Eigen::Vector3d::UnitZ()}),
                             nullptr, first.coeffs().data());
}

std::string PoseGraph::solve(const std::vector<GraphEdge>& loops, ceres::LossFunction* loop_loss,
                             Job& job) {
    ceres::EigenQuaternionManifold unit_length;
    ceres::CauchyLoss heavy_tails(1);
    ceres::CauchyLoss against_multipath(kCauchyScale);
    ceres::Problem::Options borrowing;
    borrowing.loss_function_ownership = borrowing.manifold_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    ceres::Problem problem(borrowing);
    for (Node& node : nodes_) {
        problem.AddParameterBlock(node.place.data(), 3);
        problem.AddParameterBlock(node.rotation.coeffs().data(), 4, &unit_length);
    }
    for (const GraphEdge& step : steps_) add_edge(step, true, nullptr, problem);
    for (const GraphEdge& guess : guesses_) add_edge(guess, false, &heavy_tails, problem);
    for (const GraphEdge& loop : loops)
        add_edge(loop, false, loop.is_forced ? nullptr : loop_loss, problem);
    for (double& steady : steady_rad_per_km_) {
        problem.AddResidualBlock(
            new ceres::NormalPrior(
                ceres::Matrix::Constant(1, 1, 1 / options_.heading.steady_rad_per_km),
                ceres::Vector::Zero(1)),
            &heavy_tails, &steady);
        if (!options_.drift) problem.SetParameterBlockConstant(&steady);
    }
    if (is_on_priors_) {
        add_priors(&against_multipath, problem);
    } else {
        for (Node& node : std::span(nodes_).first(std::max(cloud_poses_, 1))) {
            problem.SetParameterBlockConstant(node.place.data());
            problem.SetParameterBlockConstant(node.rotation.coeffs().data());
        }
    }

    ReportProgress progress(job);
    ceres::Solver::Options options;
    options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    // A long chain bends easily, so any damping makes the iterations grow with its length.
    options.initial_trust_region_radius = options.max_trust_region_radius;
    options.max_num_iterations = options_.max_iterations;
    options.function_tolerance = kSettledCostShare;
    options.logging_type = ceres::SILENT;
    options.callbacks = {&progress};
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem, &summary);
    job.throw_if_cancelled();
    if (summary.termination_type == ceres::CONVERGENCE) return {};
    if (!summary.IsSolutionUsable())
        return fmt::format(
            "The pose graph could not be solved, so the loops do not correct the trajectory. "
            "Ceres says: {}",
            summary.message);
    return fmt::format(
        "The pose graph did not converge in {}, so the trajectory is corrected only in part. "
        "Look for loops that contradict each other.",
        counted(options_.max_iterations, "iteration"));
}

std::vector<Pose> PoseGraph::poses() const {
    std::vector<Pose> poses;
    for (const Node& node : nodes_)
        poses.push_back(Eigen::Translation3d(origin_ + node.place) * node.rotation.normalized());
    return poses;
}

}  // namespace

std::vector<GraphEdge> odometry_edges(OdometryView odometry, const HeadingErrors& heading) {
    std::vector<GraphEdge> edges;
    for (int scan = 1; scan < std::ssize(odometry.poses); ++scan) {
        if (odometry.doubt_at(scan).fault != StepFault::lost)
            edges.push_back(step_edge(odometry, scan, heading));
    }
    return edges;
}

GraphSolution optimise_graph(OdometryView odometry, std::vector<GraphEdge> loops,
                             const GraphOptions& options, Job& job) {
    if ((loops.empty() && options.priors.empty()) || odometry.poses.size() < 2)
        return {{odometry.poses.begin(), odometry.poses.end()}};
    job.report({"Optimising the pose graph"});
    const StepChain chain(odometry);
    loops = carried_to_first_passes(chain, std::move(loops));
    // Without this guess, the solver would need many iterations to unbend a long drive.
    PoseGraph graph(odometry, loops, options.drift ? guess_steady_rad_per_m(chain, loops) : 0,
                    options);
    // Confirmed loops go first and unweighted, since under heavy drift a robust loss would drop
    // them.
    std::vector<GraphEdge> confirmed;
    std::ranges::copy_if(loops, std::back_inserter(confirmed), &GraphEdge::is_confirmed);
    std::string problem = confirmed.empty() ? "" : graph.solve(confirmed, nullptr, job);
    if (!options.priors.empty()) {
        graph.move_onto_priors();
        problem = graph.solve(confirmed, nullptr, job);
    }
    if (confirmed.size() < loops.size()) {
        ceres::CauchyLoss cauchy(kCauchyScale);
        ceres::TukeyLoss tukey(kTukeyScale);
        problem = graph.solve(loops, options.is_robust ? &cauchy : nullptr, job);
        if (options.is_robust) problem = graph.solve(loops, &tukey, job);
    }
    return {graph.poses(), problem};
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

}  // namespace loopscope
