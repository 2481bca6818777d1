#pragma once

#include <QLabel>

#include "ui/session/inspector.h"

namespace loopscope::ui {

class MatrixView;

/// The two difference matrices of a method that fuses them, and the one that it scores by. They are
/// computed only while in view.
class MatrixRow : public QWidget {
    Q_OBJECT

public:
    explicit MatrixRow(Inspector& inspector);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void refresh();
    void show_notice(const QString& notice);

    Inspector& inspector_;
    std::array<MatrixView*, 3> views_{};
    QLabel* notice_;
    std::string key_;  // of what is shown or under way
    JobRunner runner_;
};

}  // namespace loopscope::ui
