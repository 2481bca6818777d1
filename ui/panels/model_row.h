#pragma once

#include <QLabel>
#include <QPushButton>

#include "ui/session/session.h"

namespace loopscope::ui {

/// Says which model the method is using, and offers to save it or to use a saved one.
class ModelRow : public QWidget {
    Q_OBJECT

public:
    ModelRow(const Learning& learning, Session& session);

    void refresh();

private:
    const Learning& learning_;
    Session& session_;
    QLabel* summary_;
    QPushButton* save_;
    QPushButton* learn_;
};

}  // namespace loopscope::ui
