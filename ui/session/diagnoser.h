#pragma once

#include "core/diagnosis/remedy.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// Keeps the session's failures diagnosed, in the background, and tries remedies on request.
class Diagnoser : public QObject {
    Q_OBJECT

public:
    explicit Diagnoser(Session& session);

    /// The failures of the present result and threshold. There are none until the diagnosis is
    /// done.
    const std::vector<Failure>& failures() const { return failures_; }
    bool is_current() const { return current_; }
    const Failure* failure_of(const Loop& loop) const;

    /// With a cause set, views show only its failures.
    const std::optional<Cause>& filter() const { return filter_; }
    void set_filter(std::optional<Cause> cause);
    bool passes(const Loop& loop) const;

    void find_remedies(const Failure& failure);

    /// Returns null unless remedies have been tried for this query since the last change.
    const std::vector<Remedy>* remedies_of(int query) const;
    const JobRunner& remedy_job() const { return remedying_; }
    void cancel_remedies() { remedying_.cancel(); }

    bool is_busy() const {
        return delay_.isActive() || diagnosing_.is_busy() || remedying_.is_busy();
    }

signals:
    /// The failures or the filter.
    void changed();
    void remedies_changed();

private:
    void invalidate();
    void start();

    /// The session's result under its present accept rule and threshold.
    Result result_in_force() const;

    Session& session_;
    std::vector<Failure> failures_;
    bool current_ = false;
    std::optional<Cause> filter_;
    std::optional<std::pair<int, std::vector<Remedy>>> remedies_;
    QTimer delay_;
    JobRunner diagnosing_{Worker::Priority::low};
    JobRunner remedying_{Worker::Priority::low};
};

}  // namespace loopscope::ui
