#pragma once

#include <QLabel>
#include <QPushButton>

#include "ui/session/session.h"

namespace loopscope::ui {

/// Says which model the method is using, and offers to save it or to use a saved one.
class ModelRow : public QWidget {
    Q_OBJECT

public:
    ModelRow(const ModelTraining& model_training, Session& session);

    void refresh();

signals:
    void training_wanted();

private:
    const ModelTraining& learning_;
    Session& session_;
    bool is_trained_apart_;  // by a process of its own; without a file it then has a shipped model
    QLabel* summary_;
    QPushButton* save_;
    QPushButton* learn_;
};

}  // namespace loopscope::ui
