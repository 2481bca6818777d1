#pragma once

#include <QObject>
#include <memory>
#include <optional>

#include "core/lab/figures.h"
#include "ui/session/inspector.h"

namespace loopscope::ui {

/// The lab's state, and what was last computed of it. Nothing is computed while it is out of view.
class LabSession : public QObject {
    Q_OBJECT

public:
    explicit LabSession(Inspector& inspector);

    const lab::State& state() const { return state_; }
    void set_state(lab::State state);
    void set(const ParameterSpec& parameter, const Value& value);
    void set_watched(bool watched);

    /// Moves to the open drive's selected scan, if there is a drive.
    void visit_selection();
    bool has_drive() const { return session_.study() != nullptr; }

    /// On the open drive, the methods take the settings and the threshold of the other workspaces.
    lab::State effective_state() const;
    const std::shared_ptr<lab::Lab>& lab() const { return lab_; }

    // Each is null until it is first computed, and may be of an earlier state.
    const std::shared_ptr<const lab::Frame>& frame() const { return frame_; }
    const std::shared_ptr<const lab::Invariance>& invariance() const { return invariance_; }
    const std::shared_ptr<const lab::LoopTrial>& trial() const { return trial_; }
    const std::shared_ptr<const lab::CarryTrial>& carry_trial() const { return carry_trial_; }
    lab::Figures figures() const;

    bool is_busy() const { return live_.is_busy() || slow_.is_busy(); }
    bool is_page_busy() const { return slow_.is_busy(); }
    QString activity() const;
    const QString& failure() const { return failure_; }

signals:
    void state_changed();
    void frame_changed();
    void page_changed();  // the invariance or the trial
    void activity_changed();
    void readout(const QString& text);

private:
    void refresh();
    void follow();
    void compute_page();
    void fail(const QString& message);

    Inspector& inspector_;
    Session& session_;
    std::shared_ptr<lab::Lab> lab_ = std::make_shared<lab::Lab>();
    lab::State state_;
    bool is_watched_ = false;
    QString failure_;
    std::optional<lab::State> live_state_;  // that the last job was started for
    std::optional<lab::State> slow_state_;
    std::shared_ptr<const lab::Frame> frame_;
    std::shared_ptr<const lab::Invariance> invariance_;
    std::shared_ptr<const lab::LoopTrial> trial_;
    std::shared_ptr<const lab::CarryTrial> carry_trial_;
    JobRunner live_;
    JobRunner slow_{Worker::Priority::low};
};

}  // namespace loopscope::ui
