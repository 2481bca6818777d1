#pragma once

#include <QObject>
#include <QVariantAnimation>
#include <filesystem>
#include <map>
#include <vector>

#include "core/lab/lesson.h"
#include "ui/session/lab_session.h"

namespace loopscope::ui {

/// Leads through a lesson: sets the lab for each step, and sees whether the reader has got there.
class Tutor : public QObject {
    Q_OBJECT

public:
    explicit Tutor(LabSession& lab);

    LabSession& lab() const { return lab_; }

    /// The built-in ones, and then those that the user opened.
    const std::vector<lab::Lesson>& lessons() const { return lessons_; }
    void open(const std::filesystem::path& file);

    /// −1 leaves the lessons.
    void go_to(int lesson, int step = 0);

    /// Goes on into the neighbouring lesson at either end.
    void turn(int by);
    bool can_turn(int by) const;

    int lesson_index() const { return lesson_; }
    int step_index() const { return step_; }
    const lab::Step* step() const {
        return lesson_ < 0 ? nullptr : &lessons_[lesson_].steps[step_];
    }

    /// Makes the change that the step asks for, from its start.
    void demonstrate();
    bool is_demonstrating() const { return glide_.state() == QVariantAnimation::Running; }

    /// The step's claims hold in the lab as it is now.
    bool is_borne_out() const { return is_borne_out_; }

signals:
    void step_changed();
    void verdict_changed();
    void failed(const QString& message);

private:
    void glide_to(double share);
    void check_claims();

    LabSession& lab_;
    std::vector<lab::Lesson> lessons_;
    std::map<std::filesystem::path, int> opened_;
    int lesson_ = -1;
    int step_ = 0;
    lab::Figures before_;
    bool is_borne_out_ = false;
    QVariantAnimation glide_;
};

}  // namespace loopscope::ui
