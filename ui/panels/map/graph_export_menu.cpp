#include "ui/panels/map/graph_export_menu.h"

#include <QActionGroup>
#include <QMessageBox>
#include <QProgressDialog>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/export/cloud_file.h"
#include "core/export/graph_files.h"
#include "core/export/grid_file.h"
#include "ui/style/text.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

GraphExportMenu::GraphExportMenu(PoseGraphSession& pose_graph, QWidget* parent)
    : ReasonedMenu({}, parent),
      pose_graph_(pose_graph),
      session_(pose_graph.inspector().session()) {
    connect(&runner_, &JobRunner::failed, &session_, &Session::failed);
    const Reason needs_outcome = [this] { return why_no_outcome(); };
    const Reason needs_correction = [this] {
        return session_.study() && has_only_reference(*session_.study())
                   ? "The drive has no odometry to correct."
                   : why_no_outcome();
    };
    // The graph holds the corrected odometry, which comes with the outcome.
    add(
        "Ticked loops as g2o…", [this] { save_loops("loops.g2o"); }, needs_outcome);
    add(
        "Ticked loops as csv…", [this] { save_loops("loops.csv"); },
        [this] {
            return session_.is_busy() || session_.is_incomplete() ? "The run is not complete." : "";
        });
    for (const QString ending : {"tum", "kitti"})
        add(
            "Corrected trajectory as " + ending.toUpper() + "…",
            [this, ending] {
                save_trajectory("trajectory." + ending, session_.study()->drives(),
                                pose_graph_.outcome()->correction.poses,
                                !pose_graph_.outcome()->correction.projection.empty());
            },
            needs_correction);
    for (const QString ending : {"pcd", "ply"})
        add(
            "Merged cloud as " + ending.toUpper() + "…",
            [this, ending] { save_cloud("map." + ending); }, needs_outcome);
    add(
        "Occupancy grid for ROS…", [this] { save_grid(); },
        [this] {
            return session_.study() && session_.study()->scan_kind() != ScanKind::flat
                       ? "An occupancy grid is made from the rays of a 2-D LiDAR."
                       : why_no_outcome();
        });
    add(
        "Estimated reference as KITTI…",
        [this] {
            save_trajectory("estimated-reference.kitti", session_.study()->drives(),
                            session_.result()->estimate->joint_poses());
        },
        [this] {
            return session_.result() != nullptr && session_.result()->is_estimated()
                       ? ""
                       : "No reference was estimated for this drive.";
        });
    add(
        "Odometry from the scans as KITTI…",
        [this] {
            save_trajectory("scan-odometry.kitti", {&session_.study()->drive()},
                            session_.study()->drive().odometry);
        },
        [this] {
            return session_.study() && session_.study()->drive().has_scan_odometry
                       ? ""
                       : "No odometry was estimated from these scans.";
        });
    add_options();
    connect(&pose_graph, &PoseGraphSession::changed, this, &ReasonedMenu::refresh);
    connect(&session_, &Session::activity_changed, this, &ReasonedMenu::refresh);
}

void GraphExportMenu::add_options() {
    addSeparator();
    const auto add_switch = [this](const QString& text) {
        QAction* action = addAction(text);
        action->setCheckable(true);
        return action;
    };
    whole_angles_ = add_switch("Weigh g2o rotations for GTSAM and Ceres");
    given_frames_ = add_switch("Write trajectories in the given axes");
    each_session_ = add_switch("Write each session's trajectory too");
    connect(this, &QMenu::aboutToShow, this,
            [this] { each_session_->setVisible(session_.study() && session_.study()->has_map()); });
    doubles_ = add_switch("Write clouds as doubles");
    QMenu* voxels = addMenu("Voxels of clouds");
    auto* group = new QActionGroup(voxels);
    for (const double voxel_m : {0.0, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0}) {
        QAction* action =
            group->addAction(voxel_m > 0 ? qformat("{} m", voxel_m) : "By the scans' reach");
        action->setCheckable(true);
        action->setChecked(voxel_m == 0);
        connect(action, &QAction::triggered, this, [this, voxel_m] { voxel_m_ = voxel_m; });
    }
    voxels->addActions(group->actions());
}

void GraphExportMenu::tell(const std::string& text) const {
    auto* box =
        new QMessageBox(QMessageBox::NoIcon, "Exported", qt(text), QMessageBox::Ok, parentWidget());
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

QString GraphExportMenu::why_no_outcome() const {
    if (session_.is_busy() || session_.is_incomplete()) return "The run is not complete.";
    if (pose_graph_.is_optimising()) return "The pose graph is being optimised.";
    if (const auto& outcome = pose_graph_.outcome();
        outcome && outcome->links.size() > 1 && !outcome->links.links_any())
        return "No loop joins the sessions, so they have no common frame.";
    return pose_graph_.outcome() ? QString() : "There is no map. " + pose_graph_.notice();
}

void GraphExportMenu::save_loops(const QString& name) {
    const GraphLoops loops = pose_graph_.loops_in_use();
    const RotationError rotation_error =
        whole_angles_->isChecked() ? RotationError::whole_angle : RotationError::half_angle;
    const bool is_saved =
        save_with_dialog(parentWidget(), name, [&, study = session_.study()](const fs::path& file) {
            Job job;
            write_atomically(file,
                             loops_file_content(to_path(name), *study, loops, job, rotation_error));
        });
    if (is_saved && is_graph_file(to_path(name)))
        emit pose_graph_.inspector().readout(
            qt("Wrote the graph " + describe_weights(rotation_error)));
}

void GraphExportMenu::save_trajectory(const QString& name, const std::vector<const Drive*>& drives,
                                      const std::vector<Pose>& poses, bool is_in_utm) {
    const ExportFrames frames = !given_frames_->isChecked() ? ExportFrames::lidar
                                : is_in_utm                 ? ExportFrames::given_body
                                                            : ExportFrames::given;
    const std::string axes =
        frames == ExportFrames::lidar && !is_in_utm ? warning_of_axes(*drives.front(), poses) : "";
    const auto write = [&](const fs::path& file) {
        write_atomically(file, trajectory_file_content(to_path(name), drives, poses, frames));
        for (std::size_t i = 0;
             each_session_->isChecked() && drives.size() > 1 && i < drives.size(); ++i) {
            if (!drives[i]->is_cloud())
                write_atomically(
                    file_of_session(file, i),
                    trajectory_file_content(to_path(name), drives, poses, frames, drives[i]));
        }
    };
    if (save_with_dialog(parentWidget(), name, write) && !axes.empty())
        tell(axes + " To keep them as they were, tick “" + given_frames_->text().toStdString() +
             "” in the Export menu.");
}

void GraphExportMenu::save_cloud(const QString& name) {
    fs::path file;
    if (!save_with_dialog(parentWidget(), name,
                          [&](const fs::path& chosen) { require_cloud_ending(file = chosen); }))
        return;
    write_map([file, settings = session_.config()->values,
               options = CloudFileOptions{voxel_m_, doubles_->isChecked()}](
                  const Study& study, const std::vector<Pose>& poses, Job& job) {
        const WrittenCloud cloud = write_merged_cloud(file, study, poses, settings, job, options);
        return Written{cloud.text(), cloud.warnings};
    });
}

void GraphExportMenu::save_grid() {
    fs::path file;
    if (!save_with_dialog(parentWidget(), "map.yaml", [&](const fs::path& chosen) {
            require_grid_export(file = chosen, *session_.study());
        }))
        return;
    write_map([file](const Study& study, const std::vector<Pose>& poses, Job& job) {
        return Written{write_occupancy_grid(file, study, poses, job)};
    });
}

void GraphExportMenu::write_map(
    std::function<Written(const Study&, const std::vector<Pose>&, Job&)> write) {
    const auto study = session_.study();
    if (!study || !pose_graph_.outcome()) return;
    const std::vector<Pose> poses = has_only_reference(*study)
                                        ? study->drive().ground_truth.poses
                                        : pose_graph_.outcome()->correction.poses;
    auto* dialog = new QProgressDialog("Merging the scans…", "Cancel", 0, 0, parentWidget());
    dialog->setWindowModality(Qt::WindowModal);
    dialog->setAutoReset(false);
    dialog->show();
    runner_.run([=, write = std::move(write)](Job& job) { return write(*study, poses, job); },
                [this](const Written& written) {
                    emit pose_graph_.inspector().readout(qt("Wrote " + written.what));
                    if (!written.warnings.empty()) tell(join(written.warnings, "\n\n"));
                });
    connect(dialog, &QProgressDialog::canceled, &runner_, &JobRunner::cancel);
    connect(&runner_, &JobRunner::changed, dialog, [this, dialog] {
        if (!runner_.is_busy()) return dialog->deleteLater();
        const Progress& progress = runner_.progress();
        dialog->setLabelText(qt(progress.text()));
    });
}

}  // namespace loopscope::ui
