#pragma once

#include <set>

#include "core/mapping/merged_cloud.h"
#include "core/study/correction.h"
#include "ui/session/inspector.h"

namespace loopscope::ui {

/// Optimises the odometry with the session's confirmed loops, while it is being watched. Any
/// accepted loop can be switched on or off, and others forced in, to see what each does.
class PoseGraphSession : public QObject {
    Q_OBJECT

public:
    struct Entry {
        GraphEdge edge;
        bool is_on = true;
    };

    /// For display, both trajectories are aligned with the reference poses, if there are any.
    struct Outcome {
        GraphLoops loops;
        Correction correction;
        std::vector<Pose> before;
        std::vector<Pose> after;
        std::vector<TraceImage> clouds;  // before and after
    };

    explicit PoseGraphSession(Inspector& inspector);

    Inspector& inspector() const { return inspector_; }
    const std::vector<Entry>& entries() const { return entries_; }
    std::vector<GraphEdge> edges_in_use() const;

    void set_on(int index, bool on);

    /// Adds the pair that is selected in Inspect, under its estimated pose and whatever the robust
    /// loss makes of it.
    void force_selected_pair();

    /// Null if there is none, and notice() says why. While busy it may be an earlier one.
    const std::shared_ptr<const Outcome>& outcome() const { return outcome_; }
    const QString& notice() const { return notice_; }
    bool is_busy() const { return runner_.is_busy(); }

    void set_watched(bool watched);

signals:
    void entries_changed();
    void changed();

private:
    void list_entries();
    void start();

    Inspector& inspector_;
    Session& session_;
    std::vector<Entry> entries_;
    std::vector<GraphEdge> forced_;
    std::map<std::pair<int, int>, bool> switched_;  // The user's ticks, by query and match.
    std::shared_ptr<const MergedCloud> cloud_;
    std::shared_ptr<const Outcome> outcome_;
    QString notice_;
    bool watched_ = false;
    JobRunner runner_{Worker::Priority::low};
};

}  // namespace loopscope::ui
