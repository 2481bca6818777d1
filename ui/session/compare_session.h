#pragma once

#include <map>

#include "core/compare/contenders.h"
#include "core/lab/robustness.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// Runs the project's contenders on the open drive, one job at a time, while it is being watched.
class CompareSession : public QObject {
    Q_OBJECT

public:
    struct Entry {
        UserConfig user_config;  // under the session's protocol
        QString label;
        bool shown = true;
        std::shared_ptr<const Result> result;  // null until it has run
        QString failure;
        std::vector<Metrics> thinning;  // for the leading kThinningSpacingsM that have run

        /// This is under the wanted disturbance, and is null until it has run.
        std::shared_ptr<const lab::RobustnessCurve> robustness;
        QString robustness_note;  // It says why there is none, or what to beware of.
    };

    explicit CompareSession(Session& session);

    Session& session() const { return session_; }
    const std::vector<Entry>& entries() const { return entries_; }

    /// Says why an entry has no result.
    QString state_of(const Entry& entry) const;

    void add(const UserConfig& contender);
    void remove(int index);

    /// An empty name gives the contender that of its settings again. A name in use is refused.
    void rename(int index, const QString& name);

    void set_shown(int index, bool shown);

    /// The entry whose distance matrix is wanted.
    int focus() const { return focus_; }
    void set_focus(int index);

    /// This is null until it has been computed.
    std::shared_ptr<const DistanceMatrix> matrix() const;

    /// Nothing is computed while nobody looks, nor the thinning experiment until it is asked for.
    void set_watched(bool watched);
    void want_thinning();
    bool thinning_is_wanted() const { return thinning_wanted_; }

    /// Sweeps every shown contender through this disturbance; null stops that.
    void want_robustness(const lab::Disturbance* disturbance);
    const lab::Disturbance* disturbance() const { return disturbance_; }

    bool is_busy() const { return runner_.is_busy() || next_.isActive(); }

    bool is_watched() const { return watched_; }
    bool is_paused() const { return paused_; }
    void set_paused(bool paused);
    QString activity() const;
    const Progress& progress() const { return runner_.progress(); }

signals:
    void changed();
    void activity_changed();
    void readout(const QString& text);

    /// The user wants to see a pair as this entry's method sees it.
    void inspection_wanted(int index, const loopscope::Selection& selection);

private:
    /// What is known under one configuration's key.
    struct Known {
        std::shared_ptr<const Result> result;
        std::shared_ptr<const DistanceMatrix> matrix;
        QString failure;
        std::shared_ptr<const lab::RobustnessCurve> robustness;
        QString caveats;
    };

    std::vector<UserConfig> contenders() const;
    std::string key_of(const UserConfig& user_config) const;
    std::string robustness_key_of(const UserConfig& user_config) const;
    void refresh();
    void start_next();
    void start(const UserConfig& user_config, bool for_matrix);
    void start_robustness(const UserConfig& user_config);

    Session& session_;
    std::vector<Entry> entries_;
    std::map<std::string, Known> known_;
    std::weak_ptr<Study> known_for_;
    std::string running_key_;
    QString running_label_;
    int focus_ = 0;
    bool watched_ = false;
    bool paused_ = false;
    bool thinning_wanted_ = false;
    const lab::Disturbance* disturbance_ = nullptr;
    QTimer next_;
    JobRunner runner_{Worker::Priority::low};
};

}  // namespace loopscope::ui
