#pragma once

#include <QComboBox>
#include <QTableWidget>

#include "ui/session/compare_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The table of contenders with their figures, and the protocol that they share.
class ContendersPanel : public Panel {
    Q_OBJECT

public:
    explicit ContendersPanel(CompareSession& comparison);

protected:
    void changeEvent(QEvent* event) override;

private:
    void add_controls();
    void fill();
    void fill_row(int row, const CompareSession::Entry& entry);
    void embolden_the_best();

    CompareSession& comparison_;
    QTableWidget* table_;
    QComboBox* protocol_;
    std::vector<int> rows_;  // This has each row's entry. Those that run or have run come first.
};

}  // namespace loopscope::ui
