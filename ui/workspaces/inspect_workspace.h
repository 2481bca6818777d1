#pragma once

#include <QMainWindow>

#include "ui/panels/alignment_panel.h"

namespace loopscope::ui {

/// The docks in which one run is examined.
class InspectWorkspace : public QMainWindow {
    Q_OBJECT

public:
    explicit InspectWorkspace(Inspector& inspector);

    std::vector<Panel*> panels() const;
    CloudView& cloud_view() const { return alignment_->view(); }

    /// The standard arrangement for the present size.
    void reset_layout();

    /// An arrangement from saveState(), to be taken up when the workspace is first shown.
    void remember_layout(const QByteArray& state) { saved_layout_ = state; }

    /// What remember_layout should be given next time.
    QByteArray layout_state() const { return arranged_ ? saveState() : saved_layout_; }

protected:
    void showEvent(QShowEvent* event) override;

private:
    void show_state();
    QString why_no_result() const;

    Inspector& inspector_;
    Panel* loops_;
    Panel* verdict_;
    Panel* trajectory_;
    AlignmentPanel* alignment_;
    Panel* descriptors_;
    Panel* scores_;
    Panel* parameters_;
    QByteArray saved_layout_;
    bool arranged_ = false;
};

}  // namespace loopscope::ui
