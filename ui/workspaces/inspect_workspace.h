#pragma once

#include "ui/panels/alignment_panel.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// The docks in which one run is examined.
class InspectWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit InspectWorkspace(Inspector& inspector);

    CloudView& cloud_view() const { return alignment_->view(); }

    /// Maximises Alignment, even if it was hidden, with the query ready to be moved. The other
    /// panels come back once the pair is added or rejected, or the user turns to something else.
    void show_hand_alignment();

protected:
    void arrange() override;
    void size_panels() override;
    int layout_version() const override { return 1; }
    void hideEvent(QHideEvent* event) override;

private:
    void show_state();
    void end_hand_alignment();
    QString why_no_result() const;

    Inspector& inspector_;
    Panel* loops_;
    Panel* verdict_;
    Panel* trajectory_;
    AlignmentPanel* alignment_;
    Panel* descriptors_;
    Panel* scores_;
    Panel* parameters_;
    std::optional<UserConfig>
        edits_before_hand_;  // This is set while Alignment is maximised for it.
};

}  // namespace loopscope::ui
