#pragma once

#include <QColor>

#include "core/study/map_quality.h"
#include "ui/session/inspector.h"

namespace loopscope::ui {

/// Optimises the odometry with the loops that are on, while it is being watched.
class PoseGraphSession : public QObject {
    Q_OBJECT

public:
    /// A trajectory that the map can be laid out under.
    struct Trajectory {
        QString name;
        std::vector<Pose> poses;
    };

    /// For display, the trajectories are aligned with the reference poses, if there are any.
    struct Outcome {
        GraphLoops loops;
        Correction correction;  // This is empty for a drive that has only reference poses.
        std::vector<Trajectory>
            trajectories;  // The corrected one is first, and the odometry second.
        std::vector<LoopEdge> edges;
        std::map<LoopId, EdgeFit> fits;  // These are under the first trajectory.
        JointNumbers numbers;
        SessionLinks links;
        double pass_m = 0;  // Scans within this much travel are of one pass.
    };

    /// How a session is drawn in the map.
    struct SessionStyle {
        QColor colour;
        bool is_hidden = false;

        bool operator==(const SessionStyle&) const = default;
    };

    explicit PoseGraphSession(Inspector& inspector);

    Inspector& inspector() const { return inspector_; }
    const std::vector<LoopEdge>& entries() const { return entries_; }
    GraphLoops loops_in_use() const { return {*session_.study(), entries_}; }

    /// Each of these is one edit, which can be undone.
    void switch_loops(const std::vector<LoopId>& loops, bool on);
    void remove_added_loops(const std::vector<LoopId>& loops);

    /// This is null if there is none, and notice() says why. While busy it may be an earlier one.
    const std::shared_ptr<const Outcome>& outcome() const { return outcome_; }
    const QString& notice() const { return notice_; }

    /// This is null until the scans have been read.
    const std::shared_ptr<const MergedCloud>& cloud() const { return cloud_; }

    /// This is null until the present outcome has been measured.
    const std::shared_ptr<const MapQuality>& quality() const { return quality_; }

    /// These are in the order of Study::drives().
    std::vector<SessionStyle> styles() const;
    void set_style(int session, const SessionStyle& style);

    bool is_optimising() const { return runner_.is_busy(); }
    bool is_busy() const { return runner_.is_busy() || merging_.is_busy() || measuring_.is_busy(); }
    const Progress& merging_progress() const { return merging_.progress(); }

    void set_watched(bool watched);

signals:
    void entries_changed();
    void changed();

    /// The map should show this joint scan from near by, under this one of the trajectories.
    void place_wanted(int scan, int trajectory);

private:
    void list_entries();
    void start();
    void start_merging();
    void start_measuring();
    void warn_if_worse(const UserConfig& measured);

    Inspector& inspector_;
    Session& session_;
    std::vector<LoopEdge> entries_;
    std::shared_ptr<const MergedCloud> cloud_;
    std::shared_ptr<const Outcome> outcome_;
    std::shared_ptr<const MapQuality> quality_;
    std::optional<std::pair<UserConfig, MapMeasures>> last_measured_;
    std::map<std::string, SessionStyle> styles_;  // These are the user's, by the session's name.
    QString notice_;
    bool watched_ = false;
    JobRunner runner_{Worker::Priority::low};
    JobRunner merging_{Worker::Priority::low};
    JobRunner measuring_{Worker::Priority::low};
};

}  // namespace loopscope::ui
