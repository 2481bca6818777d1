#pragma once

#include <QDialog>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>

#include "ui/session/trainer.h"

namespace loopscope::ui {

class CurvePlot;

/// The settings of a training run, and its loss and validation recall as it goes. Closing it leaves
/// the run going.
class TrainingDialog : public QDialog {
    Q_OBJECT

public:
    TrainingDialog(Session& session, QWidget* parent);

    const Trainer& trainer() const { return trainer_; }

protected:
    void changeEvent(QEvent* event) override;

private:
    QWidget* make_form(Session& session);
    QLayout* make_buttons();
    void start();
    void resume();
    void refresh();
    void plot();

    Trainer trainer_;
    QWidget* form_;
    CurvePlot* loss_;
    CurvePlot* recall_;
    QLabel* blank_;
    QLabel* status_;
    QProgressBar* bar_;
    QPushButton* start_;
    QPushButton* resume_;
    QPushButton* stop_;
};

}  // namespace loopscope::ui
