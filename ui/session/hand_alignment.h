#pragma once

#include "core/pipeline/loop_registration.h"
#include "core/study/pair_context.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// A pose for the selected pair that the user moves, refines, and may add to the graph as a loop.
class HandAlignment : public QObject {
    Q_OBJECT

public:
    explicit HandAlignment(Session& session);

    /// Another pair starts from the pose that it was added with, or else from the method's.
    void follow(std::shared_ptr<const PairInspection> pair);

    bool has_pair() const { return pair_ != nullptr; }
    const Pose& T_match_query() const { return estimate_.T_match_query; }

    /// The pose between the two level frames, in which the user moves the query.
    Pose level_pose() const;

    /// Shifts the query, and turns it about its own vertical.
    void move(const Eigen::Vector3d& shift_m, double turn_deg);

    /// Registers from the present pose.
    void run_icp();

    /// The same unasked, so that the corrected trajectory may still offer a better start.
    void propose();

    /// If the method gives only a yaw, the position stays.
    void take_pose_of(const MethodInfo& method);

    /// Starts gathering what surrounds the two scans. Unless the user chose the pose, it then gives
    /// way to the corrected trajectory's if it overlaps less, or if the back end rules it out.
    void want_context();

    /// This is null until it is gathered.
    const std::shared_ptr<const PairContext>& context() const { return context_; }

    void set_pose(const Pose& T_match_query);

    /// The points that the user picked, by turns of the query and of the match, in their level
    /// frames. Each full pair moves the query to fit all pairs.
    const std::vector<Eigen::Vector3d>& picks() const { return picks_; }
    bool picks_query_next() const { return picks_.size() % 2 == 0; }
    void pick(const Eigen::Vector3d& point);
    void clear_picks();

    /// The pose has not been moved or registered, nor was it added.
    bool is_untouched() const { return is_untouched_; }

    /// Starts measuring the overlap, which is too slow to prepare for every pair that is shown.
    void want_overlap();
    std::optional<double> overlap() const;

    struct Summary {
        QString text;  // the overlap, and whatever speaks against the pose
        bool is_doubtful = false;
    };
    Summary summary() const;

    /// What the back end would weigh besides: the second-best peak, free space, and the other
    /// loops.
    QString evidence() const;

    bool can_be_added() const;
    bool is_added() const;  // The graph has the pair, under just this pose.
    void add_loop();

    /// What speaks against adding the loop under the present pose, if the run was checked.
    std::optional<LoopConflict> conflict() const;

    bool is_busy() const {
        return runner_.is_busy() || preparing_.is_busy() || gathering_.is_busy();
    }

signals:
    void changed();
    void readout(const QString& text);

private:
    struct Scans {
        explicit Scans(const PairInspection& pair, const RegistrationOptions& options = {})
            : query(*pair.query.scan, options), match(*pair.match.scan, options) {}

        RegistrationScan query;
        RegistrationScan match;
    };

    ScanPair numbers() const { return {pair_->query.number, pair_->match.number}; }
    void start_from_trajectory_if_better();
    std::optional<double> gap_to_reference_m() const;

    Session& session_;
    std::shared_ptr<const PairInspection> pair_;
    std::optional<ScanPair> followed_;  // It outlasts the pair while another method describes it.
    PoseEstimate estimate_{Pose::Identity()};
    bool has_yaw_ = false;
    bool is_untouched_ = true;
    bool is_proposal_ = false;
    bool has_second_peak_ = false;  // ICP found that the scans fit nearly as well elsewhere.
    std::shared_ptr<const Scans> scans_;
    std::shared_ptr<const PairContext> context_;
    UserConfig edits_of_context_;
    std::vector<Eigen::Vector3d> picks_;
    JobRunner preparing_;
    JobRunner gathering_;
    JobRunner runner_;
};

}  // namespace loopscope::ui
