#include "ui/session/trainer.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "ui/style/text.h"

#include <QThread>

namespace loopscope::ui {

void Trainer::later(const std::function<void()>& change) {
    QMetaObject::invokeMethod(
        this,
        [this, change] {
            change();
            emit changed();
        },
        Qt::QueuedConnection);
}

void Trainer::start(const fs::path& out, bool resume) {
    if (is_running()) return;
    out_ = out;
    points_.clear();
    report_.clear();
    progress_ = {"Starting the trainer"};
    job_ = std::make_shared<Job>(
        [this](const Progress& progress) { later([this, progress] { progress_ = progress; }); });
    // One core is left for the window.
    training::TrainingRequest request{session_.project(), out, resume,
                                      std::max(QThread::idealThreadCount() - 1, 1)};
    request.project.user_config.choose_method(method_.name);
    worker_.submit([this, request, job = job_] {
        try {
            training::run_trainer(request,
                                  {[this](const training::TrainingPoint& point) {
                                       later([this, point] { points_.push_back(point); });
                                   },
                                   [this](const std::string& text) {
                                       later([this, text] { report_ += qt(text) + ' '; });
                                   }},
                                  *job);
            later([this] { finish(false); });
        } catch (const Cancelled&) {
            later([this] { finish(true); });
        } catch (const std::exception& error) {
            later([this, message = qt(error.what())] {
                job_ = nullptr;
                report_ = message;
            });
        }
    });
    emit changed();
}

void Trainer::stop() {
    if (job_) job_->cancel();
}

void Trainer::finish(bool was_stopped) {
    job_ = nullptr;
    const std::optional<ModelTraining>& model_training = method_.model_training;
    std::error_code ignored;
    if (!model_training || points_.empty() || !fs::exists(out_, ignored)) return;
    report_ += qformat("{} {} is saved, and now in use.", was_stopped ? "Stopped." : "Done.",
                       out_.filename().string());
    UserConfig user_config = session_.user_config();
    user_config.choose_method(method_.name);
    user_config.overrides.set(*model_training->file, out_.string());
    if (const Condition& needed = model_training->file->only_if; needed.parameter != nullptr)
        user_config.overrides.unset(*needed.parameter);
    session_.edit(user_config, "use of the trained " + qt(model_training->noun));
    session_.run();  // the file is new even if its name is not
}

}  // namespace loopscope::ui
