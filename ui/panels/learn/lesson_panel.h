#pragma once

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QTextBrowser>
#include <QWidget>
#include <functional>

#include "ui/session/tutor.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The present step's text, with the buttons that lead on.
class LessonView : public QWidget {
    Q_OBJECT

public:
    explicit LessonView(Tutor& tutor);

protected:
    void changeEvent(QEvent* event) override;

private:
    QPushButton* add_button(const QString& text, const QString& tooltip,
                            const std::function<void()>& run);
    void show_step();
    void show_status();
    void choose(int item);
    QString contents() const;

    Tutor& tutor_;
    QComboBox* lessons_;
    QTextBrowser* text_;
    QLabel* status_;
    QHBoxLayout* buttons_;
    QPushButton* back_;
    QPushButton* show_;
    QPushButton* next_;
};

class LessonPanel : public Panel {
    Q_OBJECT

public:
    explicit LessonPanel(Tutor& tutor) : Panel("Lesson") { set_content(new LessonView(tutor)); }
};

}  // namespace loopscope::ui
