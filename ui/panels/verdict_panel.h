#pragma once

#include <QLabel>
#include <QPushButton>

#include "ui/panels/stage_strip.h"
#include "ui/session/inspector.h"
#include "ui/widgets/number_box.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// What became of the selected query, in plain words; the pair's figures; and boxes to pick any
/// pair.
class VerdictPanel : public Panel {
    Q_OBJECT

public:
    explicit VerdictPanel(Inspector& inspector);

protected:
    void changeEvent(QEvent* event) override;

private:
    QLayout* make_pickers();
    void add_details(QBoxLayout& column);
    void show_verdict();
    QString remark_on_label() const;
    void show_pickers();
    void show_figures();

    /// The scan that the selected query should have found; −1 if there is none.
    int true_place() const;

    Inspector& inspector_;
    QLabel* marker_;
    QLabel* headline_;
    QLabel* sentence_;
    StageStrip* strip_;
    QLabel* further_;  // This has the sentences after the first.
    QLabel* evidence_;
    QLabel* figure_names_;
    QLabel* figure_values_;
    NumberBox* query_;
    NumberBox* match_;
    QPushButton* best_match_;
    QPushButton* true_place_;
};

}  // namespace loopscope::ui
