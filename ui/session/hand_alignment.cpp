#include "ui/session/hand_alignment.h"

#include "core/mapping/consistency/loop_candidate.h"
#include "ui/style/text.h"

namespace loopscope::ui {

// Each round of registration pairs points only within about 1.5 m, and a hand may be further off.
constexpr int kIcpRounds = 3;

HandAlignment::HandAlignment(Session& session) : session_(session) {
    connect(&session, &Session::opened, this, [this] { followed_.reset(); });
    connect(&session, &Session::config_changed, this, [this] {
        // Other loops give another corrected trajectory.
        if (!session_.user_config().has_edits_of(edits_of_context_)) {
            context_ = nullptr;
            gathering_.cancel();
        }
        emit changed();
    });
    for (const JobRunner* runner : {&preparing_, &gathering_, &runner_}) {
        connect(runner, &JobRunner::failed, &session, &Session::failed);
        connect(runner, &JobRunner::changed, this, &HandAlignment::changed);
    }
}

void HandAlignment::follow(std::shared_ptr<const PairInspection> pair) {
    const auto earlier = std::exchange(pair_, std::move(pair));
    if (!pair_ || !earlier || earlier->query.scan != pair_->query.scan ||
        earlier->match.scan != pair_->match.scan) {
        scans_ = nullptr;
        context_ = nullptr;
        picks_.clear();
        gathering_.cancel();
    }
    if (pair_ && (std::exchange(followed_, numbers()) != numbers() || is_untouched_)) {
        const auto& added = session_.user_config().graph_edits.added;
        const auto found = added.find(numbers());
        is_untouched_ = found == added.end();
        has_yaw_ = !is_untouched_ || pair_->estimate;
        is_proposal_ = has_second_peak_ = false;
        estimate_ = is_untouched_ ? pair_->estimate.value_or(PoseEstimate{Pose::Identity(), false})
                                  : PoseEstimate{found->second.T_match_query};
        runner_.cancel();
    }
    if (!pair_) runner_.cancel();
    if (!scans_) preparing_.cancel();
    start_from_trajectory_if_better();
    emit changed();
}

Pose HandAlignment::level_pose() const {
    return pair_->match.scan->T_level_sensor * T_match_query() *
           pair_->query.scan->T_level_sensor.inverse();
}

void HandAlignment::set_pose(const Pose& T_match_query) {
    estimate_ = {T_match_query};
    has_yaw_ = true;
    is_untouched_ = is_proposal_ = has_second_peak_ = false;
    emit changed();
}

void HandAlignment::move(const Eigen::Vector3d& shift_m, double turn_deg) {
    if (!pair_) return;
    Pose level = level_pose();
    level.linear() =
        Eigen::AngleAxisd(to_radians(turn_deg), Eigen::Vector3d::UnitZ()) * level.linear();
    level.translation() += shift_m;
    set_pose(pair_->match.scan->T_level_sensor.inverse() * level *
             pair_->query.scan->T_level_sensor);
    runner_.cancel();
}

void HandAlignment::run_icp() {
    if (!pair_) return;
    is_untouched_ = is_proposal_ = false;
    runner_.run(
        [pair = pair_, start = has_yaw_ ? std::optional(estimate_) : std::nullopt,
         options = RegistrationOptions::for_verdicts(
             session_.study()->loop_stages().finder_for(*session_.config()).values)](Job& job) {
            const Scans scans(*pair, options);
            Registration fit = register_pair(scans.query, scans.match, start, options, job);
            for (int round = 1; round < kIcpRounds; ++round)
                fit = register_pair(scans.query, scans.match, PoseEstimate{fit.T_match_query},
                                    options, job);
            return fit;
        },
        [this](const Registration& fit) {
            estimate_ = {fit.T_match_query};
            has_yaw_ = true;
            has_second_peak_ = fit.second_peak.share > Registration::kMaxSecondPeakShare;
            start_from_trajectory_if_better();
            emit changed();
        });
}

void HandAlignment::propose() {
    run_icp();
    is_proposal_ = true;
}

void HandAlignment::take_pose_of(const MethodInfo& method) {
    if (!pair_) return;
    UserConfig user_config = session_.user_config();
    user_config.choose_method(method.name);
    runner_.run(
        [study = session_.study(), user_config, pair = numbers()](Job& job) {
            const ResolvedConfig config = study->resolve(user_config);
            study->model(config, job);
            return study->inspect(config, pair.first, pair.second).estimate;
        },
        [this, &method](const std::optional<PoseEstimate>& estimate) {
            if (!estimate) return emit readout(qt(method.title) + " found no pose for this pair.");
            Pose pose = estimate->T_match_query;
            if (!estimate->has_translation) {
                pose.translation() = T_match_query().translation();
                emit readout(qt(method.title) + " gives only a yaw, so the position stays.");
            }
            set_pose(pose);
        });
}

void HandAlignment::want_overlap() {
    if (!pair_ || scans_ || preparing_.is_busy()) return;
    preparing_.run([pair = pair_](Job& /*job*/) { return std::make_shared<const Scans>(*pair); },
                   [this](std::shared_ptr<const Scans> scans) {
                       scans_ = std::move(scans);
                       start_from_trajectory_if_better();
                   });
}

void HandAlignment::want_context() {
    const Result* result = session_.result();
    if (!pair_ || context_ || gathering_.is_busy() || result == nullptr || result->is_early() ||
        session_.result_is_stale())
        return;
    edits_of_context_ = session_.user_config();
    gathering_.run(
        [study = session_.study(), result = *result, threshold = session_.threshold(),
         config = *session_.config(), pair = numbers()](Job& job) {
            return std::make_shared<const PairContext>(
                context_of_pair(*study, result, threshold, config, pair, job));
        },
        [this](std::shared_ptr<const PairContext> context) {
            context_ = std::move(context);
            start_from_trajectory_if_better();
        });
}

void HandAlignment::start_from_trajectory_if_better() {
    if (!(is_untouched_ || is_proposal_) || !scans_ || !context_ ||
        !context_->by_corrected_trajectory)
        return;
    const Pose& corrected = *context_->by_corrected_trajectory;
    const double share = overlap_under(scans_->query, scans_->match, corrected);
    // A look-alike can overlap more than the truth. Scans that hardly meet would show nothing.
    constexpr double kMinMeetingOverlap = 0.05;
    if (share <= overlap() && !(share >= kMinMeetingOverlap && conflict())) return;
    estimate_ = {corrected};
    has_yaw_ = true;
    has_second_peak_ = false;
}

void HandAlignment::pick(const Eigen::Vector3d& point) {
    if (!pair_) return;
    picks_.push_back(point);
    if (!picks_query_next()) return emit changed();
    // Each column holds a point of the query, where it lies now, over its partner of the match.
    Eigen::Matrix<double, 6, Eigen::Dynamic> pairs =
        Eigen::Matrix<double, 6, Eigen::Dynamic>::Map(picks_[0].data(), 6, std::ssize(picks_) / 2);
    pairs.topRows<3>() = level_pose() * Eigen::Matrix3Xd(pairs.topRows<3>());
    const Eigen::Matrix<double, 6, 1> mean = pairs.rowwise().mean();
    pairs.colwise() -= mean;
    // This is the least-squares turn about the vertical. One pair gives none.
    const double turn_rad =
        std::atan2(pairs.row(0).dot(pairs.row(4)) - pairs.row(1).dot(pairs.row(3)),
                   pairs.row(0).dot(pairs.row(3)) + pairs.row(1).dot(pairs.row(4)));
    const Eigen::Vector3d sensor = level_pose().translation();
    move(mean.tail<3>() +
             Eigen::AngleAxisd(turn_rad, Eigen::Vector3d::UnitZ()) * (sensor - mean.head<3>()) -
             sensor,
         to_degrees(turn_rad));
}

void HandAlignment::clear_picks() {
    picks_.clear();
    emit changed();
}

QString HandAlignment::evidence() const {
    if (!scans_) return {};
    const Registration fit = fit_under(scans_->query, scans_->match, T_match_query());
    QString text = fit.overlap == 0 ? "The scans do not meet."
                   : fit.second_peak.share > 1
                       ? qformat("A shift of {:.1f} m fits better.", fit.second_peak.shift_m)
                       : qformat("The second-best peak has {:.0f} % of this fit.",
                                 100 * fit.second_peak.share);
    if (fit.conflicts)
        text += qformat(" {:.0f} % of the walls stand in free space.", 100 * *fit.conflicts);
    const Result* result = session_.result();
    if (result == nullptr || !result->unlabelled_back_end) return text;
    const std::optional<LoopConflict> against = conflict();
    return text + (against ? qformat(" It {}.", against->text())
                           : " Neither the odometry nor the other loops rule it out.");
}

std::optional<double> HandAlignment::overlap() const {
    if (!scans_) return std::nullopt;
    return overlap_under(scans_->query, scans_->match, T_match_query());
}

/// It is given only where it is too large to be an error of alignment.
std::optional<double> HandAlignment::gap_to_reference_m() const {
    if (!pair_ || !pair_->reference) return std::nullopt;
    const double gap_m = pose_error(T_match_query(), *pair_->reference).translation_m;
    return gap_m > session_.config()->values[kRadius] ? std::optional(gap_m) : std::nullopt;
}

HandAlignment::Summary HandAlignment::summary() const {
    const std::optional<double> share = overlap();
    const std::optional<double> gap_m = gap_to_reference_m();
    const bool is_doubtful =
        share.value_or(1) < Registration::kMinOverlap || has_second_peak_ || gap_m || conflict();
    if (runner_.is_busy()) return {"Aligning…", is_doubtful};
    if (!share) return {"Measuring the overlap…", is_doubtful};
    QString text = qformat("Overlap {:.0f} %", 100 * *share);
    if (*share < Registration::kMinOverlap) {
        text += ", a poor fit";
    } else if (has_second_peak_) {
        text += ", but nearly as much if shifted";
    }
    if (gap_m)
        text += qformat("; {:.0f} m from the {}reference", *gap_m,
                        pair_->is_reference_estimated ? "estimated " : "");
    return {text, is_doubtful};
}

bool HandAlignment::can_be_added() const {
    return pair_ && !runner_.is_busy() && !is_added() &&
           (numbers().first != numbers().second || session_.study()->has_map());
}

bool HandAlignment::is_added() const {
    const auto& added = session_.user_config().graph_edits.added;
    const auto found = pair_ ? added.find(numbers()) : added.end();
    return found != added.end() && found->second == AddedLoop{T_match_query()};
}

std::optional<LoopConflict> HandAlignment::conflict() const {
    const Result* result = session_.result();
    if (!pair_ || result == nullptr || !result->unlabelled_back_end) return std::nullopt;
    const auto [query, match] = session_.study()->loop_stages().numbers().joint({numbers()});
    return find_conflict(*result->unlabelled_back_end, query, match, T_match_query());
}

void HandAlignment::add_loop() {
    if (!can_be_added()) return;
    is_untouched_ = is_proposal_ = false;
    UserConfig user_config = session_.user_config();
    user_config.add_loop(numbers(), T_match_query());
    session_.edit(user_config, "adding of a loop");
}

}  // namespace loopscope::ui
