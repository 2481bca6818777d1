#pragma once

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "ui/session/inspector.h"

namespace loopscope::ui {

/// Offers to try remedies for the selected failure, and then lists them, each with a button.
class RemedyList : public QWidget {
    Q_OBJECT

public:
    explicit RemedyList(Inspector& inspector);

private:
    void refresh();
    void fill(const std::vector<Remedy>* remedies);

    Inspector& inspector_;
    QPushButton* find_;
    QLabel* state_;
    QVBoxLayout* column_;
    QWidget* list_ = nullptr;
    const std::vector<Remedy>* listed_ = nullptr;
};

}  // namespace loopscope::ui
