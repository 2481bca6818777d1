#include "ui/session/tutor.h"

#include <QDir>
#include <QEasingCurve>
#include <QFile>
#include <QFileInfo>
#include <QVariant>
#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include <QApplication>
#include "core/base/text.h"
#include "ui/style/text.h"
#include "ui/widgets/asking_for_code.h"

namespace loopscope::ui {

constexpr int kGlideMs = 2000;

Tutor::Tutor(LabSession& lab) : lab_(lab) {
    QFileInfoList entries = QDir(":/lessons").entryInfoList({"*.md"}, QDir::Files);
    std::ranges::sort(entries, {}, [](const QFileInfo& entry) {
        return entry.fileName().section('-', 0, 0).toInt();
    });
    for (const QFileInfo& entry : entries) {
        QFile file(entry.filePath());
        if (file.open(QIODevice::ReadOnly))
            lessons_.push_back(
                lab::parse_lesson(file.readAll().toStdString(), to_path(entry.fileName())));
    }
    glide_.setDuration(kGlideMs);
    glide_.setEasingCurve(QEasingCurve::InOutSine);
    glide_.setStartValue(0.0);
    glide_.setEndValue(1.0);
    connect(&glide_, &QVariantAnimation::valueChanged, this, [this](const QVariant& share) {
        if (is_demonstrating()) glide_to(share.toDouble());
    });
    connect(&lab, &LabSession::activity_changed, this, &Tutor::check_claims);
    connect(&lab, &LabSession::frame_changed, this, &Tutor::check_claims);
}

void Tutor::open(const std::filesystem::path& file) {
    try {
        const AskingForCode asking(QApplication::activeWindow());
        lab::Lesson lesson = lab::parse_lesson(read_text(file), file);
        // A teacher who is writing one opens it again and again.
        const int index = opened_.try_emplace(file, std::ssize(lessons_)).first->second;
        lessons_.resize(std::max<std::size_t>(lessons_.size(), index + 1));
        const int step = index == lesson_ ? std::min<int>(step_, std::ssize(lesson.steps) - 1) : 0;
        lessons_[index] = std::move(lesson);
        go_to(index, step);
    } catch (const std::exception& error) {
        emit failed(qt(error.what()));
    }
}

void Tutor::go_to(int lesson, int step) {
    glide_.stop();
    lesson_ = lesson;
    step_ = step;
    before_.clear();
    is_borne_out_ = false;
    lab_.set_state(lesson < 0 ? lab::State() : this->step()->start);
    if (lesson < 0) lab_.visit_selection();
    emit step_changed();
    check_claims();
}

bool Tutor::can_turn(int by) const {
    if (by < 0) return lesson_ >= 0;
    return lesson_ + 1 < std::ssize(lessons_) ||
           (lesson_ >= 0 && step_ + 1 < std::ssize(lessons_[lesson_].steps));
}

void Tutor::turn(int by) {
    if (!can_turn(by)) return;
    if (lesson_ >= 0 && step_ + by >= 0 && step_ + by < std::ssize(lessons_[lesson_].steps))
        return go_to(lesson_, step_ + by);
    go_to(lesson_ + by,
          by > 0 || lesson_ == 0 ? 0 : static_cast<int>(lessons_[lesson_ - 1].steps.size()) - 1);
}

void Tutor::demonstrate() {
    if (step() == nullptr) return;
    glide_.stop();
    const std::string page = step()->start.values[lab::kPage];
    if (page == "stages" || page == "frequencies") return glide_.start();
    lab_.set_state(step()->end());
}

void Tutor::glide_to(double share) {
    lab::State state = step()->end();
    for (const auto& [name, end] : step()->tried.entries()) {
        const ParameterSpec& parameter = lab::find(name);
        if (share < 1 && std::holds_alternative<double>(end))
            state.values.set(
                parameter,
                std::round(10 * std::lerp(lab::number_of(step()->start.values.value(parameter)),
                                          lab::number_of(end), share)) /
                    10);
    }
    lab_.set_state(std::move(state));
}

void Tutor::check_claims() {
    const lab::Step* current = step();
    if (current == nullptr || lab_.is_page_busy() || !lab_.frame() ||
        lab_.frame()->state != lab_.effective_state())
        return;
    const lab::Figures now = lab_.figures();
    if (lab_.state() == current->start) before_ = now;
    const bool has_tried = lab_.state() != current->start && !current->tried.entries().empty();
    const bool holds = has_tried && !current->claims.empty() &&
                       std::ranges::all_of(current->claims, [&](const lab::Claim& claim) {
                           return claim.holds(now, before_);
                       });
    if (std::exchange(is_borne_out_, holds) != holds) emit verdict_changed();
}

}  // namespace loopscope::ui
