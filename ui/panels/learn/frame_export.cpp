#include "ui/panels/learn/frame_export.h"

#include <fmt/format.h>

#include <QCoreApplication>
#include <QFrame>
#include <QGridLayout>
#include <QImage>
#include <QLabel>
#include <QObject>
#include <QProgressDialog>
#include <memory>
#include <string>
#include <vector>

#include "core/base/files.h"
#include "core/base/units.h"
#include "ui/figure/animation.h"
#include "ui/style/text.h"
#include "ui/views/learn/lab_map.h"
#include "ui/views/learn/stages_view.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {
namespace {

constexpr int kFrames = 25;
constexpr QSize kSlidePx(1920, 1080);

class Slide : public QFrame {
public:
    Slide()
        : title_(make_label({}, "heading")),
          provenance_(make_label({}, "muted")),
          map_(new LabMap),
          stages_(new StagesView) {
        setObjectName("panelBody");
        setAttribute(Qt::WA_DontShowOnScreen);
        setStyleSheet("* { font-size: 18px }");
        title_->setStyleSheet("font-size: 34px");
        provenance_->setWordWrap(true);
        auto* grid = new QGridLayout(this);
        grid->setContentsMargins(24, 20, 20, 16);
        grid->addWidget(title_, 0, 0);
        grid->addWidget(map_, 1, 0);
        grid->addWidget(provenance_, 2, 0);
        grid->addWidget(stages_, 0, 1, 3, 1);
        grid->setRowStretch(1, 1);
        grid->setColumnStretch(0, 2);
        grid->setColumnStretch(1, 5);
        setFixedSize(kSlidePx);
        show();
    }

    QImage draw(const std::shared_ptr<const lab::Frame>& frame) {
        const ParameterSpec& swept = lab::find(frame->state.values[lab::kSwept]);
        const double value = lab::number_of(frame->state.values.value(swept));
        title_->setText(
            qformat("{} {}", swept.label, with_unit(fmt::format("{:.3g}", value), swept.unit)));
        provenance_->setText(qt(frame->provenance()));
        map_->show_state(frame->state);
        map_->show_frame(frame);
        stages_->show_frame(*frame);
        QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
        return grab().toImage();
    }

private:
    QLabel* title_;
    QLabel* provenance_;
    LabMap* map_;
    StagesView* stages_;
};

/// Only drawing is left to the GUI thread: one job saves the last slide and computes the next
/// frame.
class Export : public QProgressDialog {
public:
    Export(LabSession& lab, const fs::path& first_file, QWidget* parent)
        : QProgressDialog(parent),
          lab_(lab.lab()),
          state_(lab.effective_state()),
          steps_(sweep_steps(state_, kFrames)),
          stem_(first_file.parent_path() / first_file.stem()),
          animation_(extension_of(first_file) == ".gif" ? first_file : fs::path()) {
        stem_.erase(stem_.find_last_not_of("0123456789") + 1);
        setAttribute(Qt::WA_DeleteOnClose);
        setWindowTitle("Export frames");
        setLabelText(qformat("Writing {} frames…", steps_.size()));
        setMaximum(static_cast<int>(steps_.size()) + 1);
        connect(&runner_, &JobRunner::failed, this, [this](const QString& message) {
            QLabel* label = make_label(message);
            label->setWordWrap(true);
            setLabel(label);
            setCancelButtonText("Close");
        });
        connect(this, &QProgressDialog::canceled, &runner_, &JobRunner::cancel);
        connect(this, &QProgressDialog::canceled, this, &QObject::deleteLater);
        show();
        step(0, {});
    }

private:
    void keep(const QImage& slide, std::size_t number) {
        constexpr int kFrameMs = 160;
        if (animation_.empty()) return save_png(slide, fmt::format("{}{:03}.png", stem_, number));
        slides_.push_back(slide);
        if (number == steps_.size()) write_atomically(animation_, gif_of(slides_, kFrameMs));
    }

    void step(std::size_t next, const QImage& drawn) {
        setValue(static_cast<int>(next));
        runner_.run(
            [this, next, drawn](Job& job) -> std::shared_ptr<const lab::Frame> {
                if (next > 0) keep(drawn, next);
                if (next == steps_.size()) return nullptr;
                lab::State state = state_;
                lab::set_number(state.values, lab::find(state.values[lab::kSwept]), steps_[next]);
                return std::make_shared<const lab::Frame>(lab_->frame(state, job));
            },
            [this, next](const std::shared_ptr<const lab::Frame>& frame) {
                if (frame) {
                    step(next + 1, slide_.draw(frame));
                } else {
                    close();
                }
            });
    }

    std::shared_ptr<lab::Lab> lab_;
    lab::State state_;
    std::vector<double> steps_;
    std::string stem_;
    fs::path animation_;
    std::vector<QImage> slides_;  // Only the jobs touch these.
    Slide slide_;
    JobRunner runner_;
};

}  // namespace

void export_frames(LabSession& lab, bool as_animation, QWidget* parent) {
    save_with_dialog(parent,
                     qt(lab.state().values[lab::kSwept] + (as_animation ? ".gif" : "-001.png")),
                     [&](const fs::path& file) { new Export(lab, file, parent); });
}

}  // namespace loopscope::ui
