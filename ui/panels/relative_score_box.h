#pragma once

#include <QLabel>
#include <QPushButton>

#include "ui/session/inspector.h"

namespace loopscope::ui {

/// The selected query's relative score, with a button for the pair behind each denominator.
class RelativeScoreBox : public QWidget {
    Q_OBJECT

public:
    explicit RelativeScoreBox(Inspector& inspector);

private:
    QPushButton* make_button(const QString& name, Denominator RelativeScore::*denominator);
    void refresh();

    Inspector& inspector_;
    QLabel* sentence_;
    QPushButton* other_place_;
    QPushButton* same_road_;
};

}  // namespace loopscope::ui
