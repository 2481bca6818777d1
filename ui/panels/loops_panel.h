#pragma once

#include <QComboBox>
#include <QPushButton>
#include <QTableView>
#include <map>

#include "ui/panels/loop_model.h"
#include "ui/session/inspector.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The table of loops, with a switch and a count for each outcome.
class LoopsPanel : public Panel {
    Q_OBJECT

public:
    explicit LoopsPanel(Inspector& inspector);

protected:
    void changeEvent(QEvent* event) override;

private:
    QWidget* make_scan_filter();
    QLayout* make_outcome_switches();
    void set_up_table();
    void show_counts();
    void show_causes();
    void show_icons();
    void show_selection(bool scroll);

    Inspector& inspector_;
    LoopModel* model_;
    QTableView* table_;
    QWidget* no_rows_;
    QComboBox* causes_;
    std::map<Outcome, QPushButton*> switches_;
    bool keep_in_view_ = true;  // the selected row, unless the user has scrolled away from it
    bool following_ = false;    // the table is being set to the selection, not the other way round
};

}  // namespace loopscope::ui
