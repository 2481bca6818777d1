#pragma once

#include <QTimer>
#include <QUndoStack>

#include "core/project/open_drive.h"
#include "ui/session/job_runner.h"

namespace loopscope::ui {

/// What a result's figures must be quoted with.
QString protocol_line(const Study& study, const Result& result);

/// So that the source still means the same after the working folder has changed.
DriveSource anchored(DriveSource source);

/// The settings without what belongs to one drive's scans: labels, loops and files of results.
UserConfig carried_to_another_drive(UserConfig user_config);

/// The open drive, its configuration and its latest result. Views read it and listen to it.
class Session : public QObject {
    Q_OBJECT

public:
    Session();

    /// Opens in the background. If that fails, what was open stays open. `file` is the project file
    /// that the project came from, if any.
    void open(const Project& project, const std::filesystem::path& file = {});

    /// Reads the open drive in another way, as an unsaved change to its project.
    void reread(const DriveSource& source);

    /// Adds, removes or reorders sessions, as an unsaved change to the project. Labels and loops
    /// follow their scans, and what was done before can no longer be undone.
    void rearrange(const DriveSource& drive, const std::vector<DriveSource>& maps);

    /// Throws InputError.
    void save(const std::filesystem::path& file, const std::optional<Selection>& selection);

    /// Both study() and config() are null until a drive is open.
    const std::shared_ptr<Study>& study() const { return study_; }
    const ResolvedConfig* config() const { return config_ ? &*config_ : nullptr; }
    const Project& project() const { return project_; }
    const std::filesystem::path& project_file() const { return project_file_; }
    const UserConfig& user_config() const { return project_.user_config; }

    /// This is null until the first run has ranked its candidates. It may be of an earlier
    /// configuration.
    const Result* result() const { return result_.get(); }
    bool result_is_stale() const;
    bool result_is_of_another_method() const;
    const QString& failure() const { return failure_; }  // why the last run gave no result

    Threshold threshold() const { return threshold_; }

    /// The threshold in force, or else the one on this score that stands for it.
    double threshold_on(Score score) const;
    Outcome outcome(const Loop& loop) const { return outcome_of(loop, threshold_); }

    /// That of each of the result's loops. On a long drive, this is far quicker than asking for
    /// each.
    const std::vector<Outcome>& outcomes() const { return outcomes_; }

    /// An edit that can be undone. Edits with the same non-zero `gesture`, such as the steps of one
    /// drag, are undone together.
    void edit(const UserConfig& user_config, const QString& description, int gesture = 0);
    void set_parameter(const ParameterSpec& parameter, const Value& value, int gesture = 0);
    void reset_parameter(const ParameterSpec& parameter);
    void set_threshold(Threshold threshold, int gesture = 0);
    void set_contenders(const std::vector<UserConfig>& contenders);
    void set_drives(const std::vector<ListedDrive>& drives);

    /// Runs again if a file that the settings name has been saved anew.
    void notice_changed_files();

    /// A method in Python has been loaded, or loaded anew.
    void take_up_methods();

    int new_gesture() { return ++gestures_; }
    QUndoStack& undo_stack() { return undo_stack_; }

    bool is_busy() const {
        return runner_.is_busy() || matching_.is_busy() || run_delay_.isActive();
    }
    bool is_reading_drives() const { return runner_.is_busy() && source_being_opened_; }
    bool is_opening() const { return opening_; }
    bool is_incomplete() const;  // a run was cancelled or failed, and run() would take it up again
    const Progress& progress() const {
        return (runner_.is_busy() || !matching_.is_busy() ? runner_ : matching_).progress();
    }
    void run();
    void cancel();

signals:
    void opened();
    void config_changed();
    void methods_changed();
    void cancelled();
    void contenders_changed();
    void drives_changed();
    void result_changed();
    void threshold_changed();
    void activity_changed();
    void failed(const QString& message);
    void failure_ended(const QString& message);  // A new run has taken the failed one's place.

    // A view asks the window for these.
    void further_session_wanted();
    void location_wanted(const QString& scan_file);

    /// Follows failed(), if it was the opening of this drive that failed.
    void not_opened(const loopscope::DriveSource& source);

private:
    class Edit;
    template <typename List>
    class ListEdit;

    void start_opening(const Project& project, const std::function<void()>& on_ready);
    void start_matching();
    bool history_is_of_the_drive() const;
    void apply(const UserConfig& user_config);
    void find_outcomes();
    void take_result(std::shared_ptr<const Result> result);
    void on_failure(const QString& message);
    Threshold wanted_threshold() const;

    Project project_;
    std::filesystem::path project_file_;
    std::shared_ptr<Study> study_;
    std::string study_read_key_;
    std::optional<ResolvedConfig> config_;
    std::shared_ptr<const Result> result_;
    QString failure_;
    Threshold threshold_;
    std::vector<Outcome> outcomes_;
    bool opening_ = false;
    std::optional<DriveSource> source_being_opened_;
    int gestures_ = 0;
    QUndoStack undo_stack_;
    QTimer run_delay_;
    JobRunner runner_{Worker::Priority::low};
    /// It checks the odometry against the scans while a provisional Study gives the first results.
    JobRunner matching_{Worker::Priority::low};
};

}  // namespace loopscope::ui
