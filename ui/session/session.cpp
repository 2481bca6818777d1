#include "ui/session/session.h"

#include <algorithm>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/project/placement.h"
#include "core/project/session_edits.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

/// Gives the selected pair a head start, and spares the drive a run at every step of a drag.
constexpr int kRunDelayMs = 120;

}  // namespace

DriveSource anchored(DriveSource source) {
    if (!names_sample(source.path)) source.path = tidy_path(source.path);
    if (!source.poses.empty()) source.poses = tidy_path(source.poses);
    if (!source.odometry.empty()) source.odometry = tidy_path(source.odometry);
    return source;
}

UserConfig carried_to_another_drive(UserConfig user_config) {
    user_config.clear_edits();
    user_config.overrides.unset(kAuditFile);
    for (const MethodInfo& method : all_methods()) {
        for (const ParameterSpec* parameter : method.parameters) {
            if (method.read_results != nullptr && parameter->is_file())
                user_config.overrides.unset(*parameter);
        }
    }
    return user_config;
}

class Session::Edit : public QUndoCommand {
public:
    Edit(Session& session, UserConfig after, const QString& description, int gesture)
        : QUndoCommand(description),
          session_(session),
          before_(session.user_config()),
          after_(std::move(after)),
          gesture_(gesture) {}

    void redo() override { session_.apply(after_); }
    void undo() override { session_.apply(before_); }
    int id() const override { return gesture_ != 0 ? gesture_ : -1; }

    bool mergeWith(const QUndoCommand* later) override {
        after_ = static_cast<const Edit*>(later)->after_;
        return true;
    }

    bool is_of_the_drive() const {
        return carried_to_another_drive(before_) != before_ ||
               carried_to_another_drive(after_) != after_;
    }

private:
    Session& session_;
    UserConfig before_;
    UserConfig after_;
    int gesture_;
};

/// Replaces one of the project's lists.
template <typename List>
class Session::ListEdit : public QUndoCommand {
public:
    ListEdit(Session& session, List Project::*list, List other, void (Session::*changed)(),
             const QString& description)
        : QUndoCommand(description),
          session_(session),
          list_(list),
          other_(std::move(other)),
          changed_(changed) {}

    void undo() override { redo(); }
    void redo() override {
        std::swap(session_.project_.*list_, other_);
        emit(session_.*changed_)();
    }

private:
    Session& session_;
    List Project::*list_;
    List other_;
    void (Session::*changed_)();
};

QString protocol_line(const Study& study, const Result& result) {
    return qformat("{}{}; {}", study.is_simulated() ? "Simulated; " : "", result.revisits_text(),
                   result.protocol(study.has_map()));
}

Session::Session() {
    run_delay_.setSingleShot(true);

    connect(&run_delay_, &QTimer::timeout, this, &Session::run);
    for (const JobRunner* runner : {&runner_, &matching_}) {
        connect(runner, &JobRunner::failed, this, &Session::on_failure);
        connect(runner, &JobRunner::changed, this, &Session::activity_changed);
    }
}

void Session::open(const Project& project, const fs::path& file) {
    opening_ = true;
    start_opening(project, [this, project, file] {
        // Another drive under the same settings keeps their history, and whether they are saved.
        if (!file.empty() || project.user_config != user_config()) {
            undo_stack_.clear();
        } else if (history_is_of_the_drive()) {
            const bool was_clean = undo_stack_.isClean();
            undo_stack_.clear();
            if (!was_clean) undo_stack_.resetClean();
        }
        project_ = project;
        project_.drive = anchored(project.drive);
        for (DriveSource& map : project_.maps) map = anchored(map);
        project_file_ = file.empty() ? file : tidy_path(file);
        result_ = nullptr;
    });
}

bool Session::history_is_of_the_drive() const {
    for (int i = 0; i < undo_stack_.count(); ++i) {
        const auto* edit = dynamic_cast<const Edit*>(undo_stack_.command(i));
        if (edit != nullptr && edit->is_of_the_drive()) return true;
    }
    return false;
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

void Session::rearrange(const DriveSource& drive, const std::vector<DriveSource>& maps) {
    Project project = project_;
    project.drive = anchored(drive);
    project.maps.clear();
    for (const DriveSource& map : maps) project.maps.push_back(anchored(map));
    project.user_config.overrides.unset(kAuditFile);
    opening_ = true;
    start_opening(project, [this, project, before = study_] {
        project_.drive = project.drive;
        project_.maps = project.maps;
        project_.selection.reset();
        project_.user_config.overrides.unset(kAuditFile);
        result_ = nullptr;
        undo_stack_.clear();
        undo_stack_.resetClean();
        const int lost = carry_edits(project_.user_config, before->drives(), study_->drives());
        if (lost == 0) return;
        QTimer::singleShot(0, this, [this, lost] {
            emit failed(
                qformat("Your edits of {} are dropped, since their scans are no longer open.",
                        counted(lost, "loop")));
        });
    });
}

void Session::start_opening(const Project& project, const std::function<void()>& on_ready) {
    run_delay_.stop();
    matching_.cancel();
    source_being_opened_ = project.drive;
    runner_.run(
        [project](Job& job) {
            job.report({"Opening " + project.drive.path.string(), 0, 0});
            return open_study(project, job, true);
        },
        [this, project, on_ready](std::shared_ptr<Study> study) {
            study_ = std::move(study);
            study_read_key_ = read_key(project.user_config.overrides);
            on_ready();
            config_ = study_->resolve(user_config());
            if (std::exchange(opening_, false)) emit opened();
            emit config_changed();
            emit result_changed();
            run();
        });
}

void Session::start_matching() {
    if (!study_->is_provisional() || matching_.is_busy()) return;
    matching_.run([project = project_](Job& job) { return open_study(project, job); },
                  [this](std::shared_ptr<Study> study) {
                      study_ = std::move(study);
                      config_ = study_->resolve(user_config());
                      emit config_changed();
                      emit result_changed();
                      run();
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
    return result_ && config_ &&
           (result_->config.key(Stage::judge) != config_->key(Stage::judge) ||
            result_->is_provisional != study_->is_provisional());
}

bool Session::result_is_of_another_method() const {
    return result_ && config_ && result_->config.method->name != config_->method->name;
}

bool Session::is_incomplete() const {
    return study_ && !is_busy() && (!result_ || result_->is_early() || result_is_stale());
}

void Session::edit(const UserConfig& user_config, const QString& description, int gesture) {
    if (user_config == this->user_config()) return notice_changed_files();
    undo_stack_.push(new Edit(*this, user_config, description, gesture));
}

void Session::notice_changed_files() {
    if (config_ && study_->resolve(user_config()).key(Stage::judge) != config_->key(Stage::judge))
        apply(user_config());
}

void Session::take_up_methods() {
    apply(user_config());
    emit methods_changed();
}

void Session::set_parameter(const ParameterSpec& parameter, const Value& value, int gesture) {
    UserConfig edited = user_config();
    if (const std::optional<Score> score =
            config_ ? config_->method->score_limited_by(parameter) : std::nullopt) {
        edited.fix_threshold({std::get<double>(parameter.checked(value)), *score});
    } else if (config_ && &parameter == &kAcceptRule && value == Value("fixed")) {
        // Fixing the threshold holds it where it is.
        const bool is_placed = result_ && !result_is_of_another_method();
        edited.fix_threshold(
            is_placed ? threshold_
                      : Threshold(config_->values[config_->method->threshold_on(config_->score)],
                                  config_->score));
    } else {
        if (&parameter == &kAcceptRule || &parameter == &kAcceptScore) edited.release_threshold();
        // Whoever limits the false positives means to deploy, so the window shows what would be.
        if (&parameter == &kAcceptRule && value != kAcceptRule.default_value && config_ &&
            config_->values[kAcceptScore] == "auto")
            edited.overrides.set(kAcceptScore, "relative");
        edited.overrides.set(parameter, value);
    }
    edit(edited, "change of " + qt(parameter.label), gesture);
}

void Session::reset_parameter(const ParameterSpec& parameter) {
    UserConfig edited = user_config();
    if (&parameter == &kAcceptScore || (config_ && config_->method->score_limited_by(parameter)))
        edited.release_threshold();
    edited.overrides.unset(parameter);
    if (&parameter == &kAcceptRule) edited.overrides.unset(kAcceptGoal);
    edit(edited, "reset of " + qt(parameter.label));
}

void Session::set_threshold(Threshold threshold, int gesture) {
    if (!result_ || !config_ || result_is_of_another_method()) return;
    const ParameterSpec& parameter = config_->method->threshold_on(threshold.score);
    set_parameter(parameter, std::clamp(threshold.value, parameter.min, parameter.max), gesture);
}

void Session::set_contenders(const std::vector<UserConfig>& contenders) {
    if (contenders != project_.contenders)
        undo_stack_.push(new ListEdit(*this, &Project::contenders, contenders,
                                      &Session::contenders_changed, "change of contenders"));
}

void Session::set_drives(const std::vector<ListedDrive>& drives) {
    if (drives != project_.drives)
        undo_stack_.push(new ListEdit(*this, &Project::drives, drives, &Session::drives_changed,
                                      "change of drives"));
}

void Session::apply(const UserConfig& user_config) {
    project_.user_config = user_config;
    if (!config_) return;
    const std::string earlier_key = config_->key(Stage::judge);
    const std::string earlier_stages = config_->key(Stage::verify);
    config_ = study_->resolve(user_config);
    if (config_->key(Stage::judge) != earlier_key && !opening_) {
        // Judging alone is quick enough to follow a drag.
        run_delay_.start(config_->key(Stage::verify) == earlier_stages ? 0 : kRunDelayMs);
        runner_.cancel();
        emit activity_changed();
    }
    if (const Threshold threshold = wanted_threshold();
        std::exchange(threshold_, threshold) != threshold) {
        find_outcomes();
        emit threshold_changed();
    }
    emit config_changed();
}

void Session::run() {
    if (!config_) return;
    run_delay_.stop();
    if (!failure_.isEmpty()) emit failure_ended(std::exchange(failure_, {}));
    if (read_key(user_config().overrides) != study_read_key_) {
        start_opening(project_,
                      [] {});  // the scans read differently now, so they are measured anew
        return;
    }
    source_being_opened_.reset();
    start_matching();
    runner_.stream<Result>(
        [study = study_, config = *config_](Job& job, const auto& publish) {
            Result result = study->run(config, job, publish);
            study->add_relative_scores(result, job);
            publish(std::move(result));
        },
        [this](Result result) { take_result(std::make_shared<const Result>(std::move(result))); });
}

void Session::on_failure(const QString& message) {
    const std::optional<DriveSource> source = std::exchange(source_being_opened_, std::nullopt);
    opening_ = false;
    if (!source) failure_ = message;
    emit failed(message);
    if (source) emit not_opened(*source);
}

void Session::cancel() {
    opening_ = false;
    run_delay_.stop();
    runner_.cancel();
    matching_.cancel();
    emit cancelled();
    emit activity_changed();
}

void Session::take_result(std::shared_ptr<const Result> result) {
    result_ = std::move(result);
    threshold_ = wanted_threshold();
    find_outcomes();
    emit result_changed();
}

void Session::find_outcomes() {
    outcomes_.clear();
    if (!result_) return;
    for (const Loop& loop : result_->loops) outcomes_.push_back(outcome(loop));
}

double Session::threshold_on(Score score) const {
    if (!result_ || !config_) return threshold_.value;
    return loopscope::threshold_on(
        score, *result_, result_is_of_another_method() ? result_->config : *config_, threshold_);
}

Threshold Session::wanted_threshold() const {
    if (!result_ || !config_) return threshold_;
    return operating_threshold(*result_,
                               result_is_of_another_method() ? result_->config : *config_);
}

}  // namespace loopscope::ui
