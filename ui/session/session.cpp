#include "ui/session/session.h"

#include <algorithm>

#include "core/base/files.h"
#include "core/base/text.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

/// Gives the selected pair a head start, and spares the drive a run at every step of a drag.
constexpr int kRunDelayMs = 120;

/// So that the source still means the same after the working folder has changed.
DriveSource anchored(DriveSource source) {
    if (!names_sample(source.path)) source.path = tidy_path(source.path);
    if (!source.poses.empty()) source.poses = tidy_path(source.poses);
    if (!source.odometry.empty()) source.odometry = tidy_path(source.odometry);
    return source;
}

}  // namespace

class Session::Edit : public QUndoCommand {
public:
    Edit(Session& session, Configuration after, const QString& description, int gesture)
        : QUndoCommand(description),
          session_(session),
          before_(session.configuration()),
          after_(std::move(after)),
          gesture_(gesture) {}

    void redo() override { session_.apply(after_); }
    void undo() override { session_.apply(before_); }
    int id() const override { return gesture_ != 0 ? gesture_ : -1; }

    bool mergeWith(const QUndoCommand* later) override {
        after_ = static_cast<const Edit*>(later)->after_;
        return true;
    }

private:
    Session& session_;
    Configuration before_;
    Configuration after_;
    int gesture_;
};

class Session::ContendersEdit : public QUndoCommand {
public:
    ContendersEdit(Session& session, std::vector<Configuration> contenders)
        : QUndoCommand("change of contenders"), session_(session), other_(std::move(contenders)) {}

    void undo() override { redo(); }
    void redo() override {
        std::swap(session_.project_.contenders, other_);
        emit session_.contenders_changed();
    }

private:
    Session& session_;
    std::vector<Configuration> other_;
};

QString protocol_line(const Study& study, const Result& result) {
    return qformat("{}{}; {}", study.is_simulated() ? "Simulated; " : "",
                   counted(result.metrics.revisits, "revisit"), result.protocol(study.has_map()));
}

Session::Session() {
    run_delay_.setSingleShot(true);

    connect(&run_delay_, &QTimer::timeout, this, &Session::run);
    connect(&runner_, &JobRunner::changed, this, &Session::activity_changed);
}

void Session::open(const Project& project, const fs::path& file) {
    opening_ = true;
    start_opening(project, [this, project, file] {
        // Another drive under the same settings keeps their history, and whether they are saved.
        if (!file.empty() || project.configuration != configuration()) undo_stack_.clear();
        project_ = project;
        project_.drive = anchored(project.drive);
        if (project.map) project_.map = anchored(*project.map);
        project_file_ = file.empty() ? file : tidy_path(file);
        result_ = nullptr;
    });
}

void Session::reread(const DriveSource& source) {
    if (anchored(source) == project_.drive) return;
    Project project = project_;
    project.drive = anchored(source);
    opening_ = true;
    start_opening(project, [this, drive = project.drive] {
        project_.drive = drive;
        project_.selection.reset();
        result_ = nullptr;
        undo_stack_.resetClean();
    });
}

void Session::start_opening(const Project& project, const std::function<void()>& on_ready) {
    run_delay_.stop();
    runner_.start(
        [this, project, on_ready](Job& job, const JobRunner::Post& post) {
            job.report({"Opening " + project.drive.path.string(), 0, 0});
            post([this, project, on_ready, study = open_study(project, job)] {
                study_ = study;
                study_read_key_ = read_key(project.configuration.overrides);
                on_ready();
                setup_ = study->resolve(configuration());
                if (std::exchange(opening_, false)) emit opened();
                emit setup_changed();
                emit result_changed();
                run();
            });
        },
        [this, source = project.drive](const QString& message) {
            opening_ = false;
            emit failed(message);
            emit not_opened(source);
        });
}

void Session::save(const fs::path& file, const std::optional<Selection>& selection) {
    Project saved = project_;
    saved.selection = selection;
    save_project(saved, file);
    project_file_ = tidy_path(file);
    undo_stack_.setClean();
}

bool Session::result_is_stale() const {
    return result_ && setup_ && result_->setup.key(Stage::judge) != setup_->key(Stage::judge);
}

bool Session::is_incomplete() const {
    return study_ && !is_busy() && (!result_ || result_->poses_pending || result_is_stale());
}

void Session::edit(const Configuration& configuration, const QString& description, int gesture) {
    if (configuration == this->configuration()) return;
    undo_stack_.push(new Edit(*this, configuration, description, gesture));
}

void Session::set_parameter(const ParameterSpec& parameter, const Value& value, int gesture) {
    Configuration edited = configuration();
    edited.overrides.set(parameter, value);
    if (setup_ && &parameter == setup_->method->threshold) edited.overrides.unset(kAcceptRule);
    if (setup_ && &parameter == &kAcceptRule) edited.overrides.unset(*setup_->method->threshold);
    if (setup_ && &parameter == &kAcceptRule && value == Value("fixed")) {
        // Fixing the threshold holds it where it is.
        if (result_) edited.overrides.set(*setup_->method->threshold, threshold_);
    }
    edit(edited, "change of " + qt(parameter.label), gesture);
}

void Session::reset_parameter(const ParameterSpec& parameter) {
    Configuration edited = configuration();
    edited.overrides.unset(parameter);
    edit(edited, "reset of " + qt(parameter.label));
}

void Session::set_threshold(double threshold, int gesture) {
    if (!result_ || !setup_ || result_->setup.method != setup_->method) return;
    const ParameterSpec& parameter = *setup_->method->threshold;
    set_parameter(parameter, std::clamp(threshold, parameter.least, parameter.most), gesture);
}

void Session::set_contenders(const std::vector<Configuration>& contenders) {
    if (contenders != project_.contenders) undo_stack_.push(new ContendersEdit(*this, contenders));
}

void Session::apply(const Configuration& configuration) {
    project_.configuration = configuration;
    if (!setup_) return;
    const std::string earlier_key = setup_->key(Stage::judge);
    const std::string earlier_stages = setup_->key(Stage::verify);
    setup_ = study_->resolve(configuration);
    if (setup_->key(Stage::judge) != earlier_key && !opening_) {
        // Judging alone is quick enough to follow a drag.
        run_delay_.start(setup_->key(Stage::verify) == earlier_stages ? 0 : kRunDelayMs);
        runner_.cancel();
        emit activity_changed();
    }
    if (const double threshold = wanted_threshold();
        std::exchange(threshold_, threshold) != threshold) {
        emit threshold_changed();
    }
    emit setup_changed();
}

void Session::run() {
    if (!setup_) return;
    run_delay_.stop();
    failure_.clear();
    if (read_key(configuration().overrides) != study_read_key_) {
        start_opening(project_,
                      [] {});  // the scans read differently now, so they are measured anew
        return;
    }
    runner_.start(
        [this, study = study_, setup = *setup_](Job& job, const JobRunner::Post& post) {
            const auto publish = [&](Result result) {
                post([this, shared = std::make_shared<const Result>(std::move(result))] {
                    take_result(shared);
                });
            };
            publish(study->run(setup, job, publish));
        },
        [this](const QString& message) {
            failure_ = message;
            emit failed(message);
        });
}

void Session::cancel() {
    opening_ = false;
    run_delay_.stop();
    runner_.cancel();
    emit activity_changed();
}

void Session::take_result(std::shared_ptr<const Result> result) {
    result_ = std::move(result);
    threshold_ = wanted_threshold();
    emit result_changed();
}

double Session::wanted_threshold() const {
    if (!result_ || !setup_) return threshold_;
    const bool same_method = result_->setup.method == setup_->method;
    return operating_threshold(result_->metrics, same_method ? *setup_ : result_->setup);
}

}  // namespace loopscope::ui
