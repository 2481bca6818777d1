#include "app/train/torch_learner.h"

#include <csignal>

#include "core/base/child_process.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/config/training_parameters.h"
#include "core/methods/disco/network.h"
#include "core/methods/disco/spectrum.h"
#include "core/training/validation.h"
#include "tests/support/method_harness.h"
#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using namespace training;

TEST(Inference, OneDnnAndLibTorchAgreeOnRandomWeights) {
    Random random(1);
    for (const disco::Architecture& architecture :
         std::vector<disco::Architecture>{{"occupancy", 8, true},
                                          {"height", 5, true},
                                          {"density", 8, false},
                                          {"occupancy", 64, false}}) {
        disco::Weights weights = disco::random_weights(architecture, 2);
        for (auto& [name, tensor] : weights.tensors) {
            if (name.ends_with(".weight")) continue;
            for (float& value : tensor.reshaped())
                value += static_cast<float>(random.uniform(-0.3, 0.3));
        }
        const Image input = Image::NullaryExpr(4800, architecture.layers().front().inputs,
                                               [&] { return random.chance(0.2) ? 1.0F : 0.0F; });
        const Image expected = TorchLearner({weights}, {}).features(input);
        EXPECT_GT(expected.maxCoeff() - expected.minCoeff(), 0.1);
        EXPECT_LT((disco::Network(weights).features(input) - expected).abs().maxCoeff(), 1e-4)
            << architecture.width;
    }
}

class Training : public testing::Test {
protected:
    TrainingRequest request(const std::string& name,
                            std::vector<std::string> assignments = {}) const {
        assignments.insert(assignments.begin(),
                           {"train.start=scratch", "train.width=4", "train.places=4",
                            "train.steps=9", "train.check_steps=4"});
        return {{.drive = {drive}, .user_config = user_config_of("disco", "auto", assignments)},
                scratch / name};
    }

    /// In this process; it is cancelled once it has noted `stop_at`.
    static std::vector<TrainingPoint> run(const TrainingRequest& request, int stop_at = -1) {
        Job job;
        std::vector<TrainingPoint> points;
        const auto note = [&](const TrainingPoint& point) {
            points.push_back(point);
            if (point.step == stop_at) job.cancel();
        };
        train(
            request,
            [](const Checkpoint& start, const ParameterValues& settings) {
                return std::make_unique<TorchLearner>(start, settings);
            },
            {note, [](const std::string&) {}}, job);
        return points;
    }

    Scratch scratch;
    fs::path drive = write_block_drive(scratch / "lap");
};

TEST_F(Training, EachLossReachesTheFirstLayerAndBothFall) {
    Job job;
    const Project project = request("unused", {"train.places=8", "train.disguise=false"}).project;
    const ParameterValues settings = settings_of(project.user_config);
    const Examples examples = gather_examples(project, job);
    const disco::Weights weights = disco::random_weights({"occupancy", 4, true}, 1);
    const Image hard_negatives =
        validate_network(examples, disco::Network(weights), settings, 0, job).hard_negatives;
    const auto batch = [&](int step) {
        return make_batch(examples, hard_negatives, settings, step, job);
    };
    TorchLearner learner({weights}, settings);

    const auto first_gradient = [&](double quadruplet, double yaw) {
        learner.differentiate(batch(0), quadruplet, yaw);
        return learner.gradient("down0.first.weight").matrix().norm();
    };
    EXPECT_GT(first_gradient(1, 0), 1e-3);
    EXPECT_GT(first_gradient(0, 1), 1e-3);
    EXPECT_EQ(first_gradient(0, 0), 0);

    const auto on_unseen_batches = [&] {
        LossValues sum;
        for (int step = 1000; step < 1006; ++step) {
            const LossValues one = learner.differentiate(batch(step), 1, 1);
            sum = {sum.quadruplet + one.quadruplet, sum.yaw + one.yaw};
        }
        return sum;
    };
    const LossValues before = on_unseen_batches();
    for (int step = 0; step < 40; ++step) learner.learn(batch(step), 0.005);
    const LossValues after = on_unseen_batches();
    EXPECT_LT(after.quadruplet, 0.8 * before.quadruplet);
    EXPECT_LT(after.yaw, 0.9 * before.yaw);
}

TEST_F(Training, TheReRankingLossTrainsRangeImagesOfOneDegreeSectors) {
    const std::vector<std::string> variant = {"disco.input=range", "disco.sectors=360",
                                              "train.steps=5"};
    const auto first_loss = [&](const std::string& name, const std::string& weight) {
        std::vector<std::string> assignments = variant;
        assignments.push_back("train.correlation_weight=" + weight);
        return run(request(name, assignments)).at(1).loss.value_or(0);
    };
    EXPECT_GT(first_loss("with", "1"), first_loss("without", "0") + 0.1);
    EXPECT_NE(read_file(scratch / "with"), read_file(scratch / "without"));
    EXPECT_EQ(disco::weights_in(read_safetensors(scratch / "with"), "").architecture.input,
              "range");
}

TEST_F(Training, AStoppedRunResumesToTheSameWeights) {
    run(request("whole"));
    EXPECT_FALSE(fs::exists(checkpoint_of(scratch / "whole")));
    run(request("other seed", {"train.seed=2"}));
    EXPECT_NE(read_file(scratch / "other seed"), read_file(scratch / "whole"));

    TrainingRequest parts = request("parts");
    run(parts, 5);
    EXPECT_EQ(load_checkpoint(checkpoint_of(parts.out)).step, 5);
    TrainingRequest changed = request("parts", {"train.rate=0.002"});
    parts.resume = changed.resume = true;
    EXPECT_THAT(error_of([&] { run(changed); }),
                mentions("parts.checkpoint", "train.rate=0.001", "train.rate=0.002"));
    EXPECT_EQ(run(parts).front().step, 0) << "the earlier points come again";
    EXPECT_TRUE(read_file(parts.out) == read_file(scratch / "whole"));
}

TEST_F(Training, AKilledTrainerLosesOnlyTheStepsSinceItsCheckpoint) {
    const std::vector<std::string> options = {drive,
                                              "--set",
                                              "train.start=scratch",
                                              "train.width=4",
                                              "train.places=4",
                                              "train.steps=40",
                                              "train.check_steps=10",
                                              "--out"};
    const auto command = [&](std::vector<std::string> words, const std::string& out) {
        words.insert(words.end(), options.begin(), options.end());
        words.push_back(scratch / out);
        return words;
    };
    int process = 0;
    const int code =
        run_child(command({"/bin/sh", "-c", "echo $$; exec \"$@\"", "sh", built("loopscope-train")},
                          "killed"),
                  {}, Job(), [&](const std::string& line) {
                      if (process == 0) process = std::stoi(line);
                      if (line.ends_with("\"step\":15}")) kill(process, SIGKILL);
                  });
    ASSERT_EQ(code, -SIGKILL);
    EXPECT_THAT(load_checkpoint(checkpoint_of(scratch / "killed")).step,
                testing::AnyOf(10, 20, 30));

    const std::vector<std::string> cli = {built("loopscope-cli"), "train", "--method", "disco"};
    EXPECT_THAT(run_program(command(cli, "killed")).err, mentions("--resume"));
    std::vector<std::string> resumed = command(cli, "killed");
    resumed.emplace_back("--resume");
    EXPECT_THAT(run_program(resumed).out,
                mentions("held-out Recall@1", "trained on lap", "disco.weights="));
    ASSERT_EQ(run_program(command(cli, "whole")).exit_code, 0);
    EXPECT_TRUE(read_file(scratch / "killed") == read_file(scratch / "whole"));
}

TEST_F(Training, TheTrainersComplaintsReachTheCommandLine) {
    const auto train_on = [&](std::vector<std::string> words) {
        words.insert(words.begin(), {built("loopscope-cli"), "train", "--method", "disco", "--out",
                                     scratch / "out"});
        return run_program(words);
    };
    const Finished nothing = train_on({});
    EXPECT_EQ(nothing.exit_code, 2);
    EXPECT_THAT(nothing.err, mentions("train.towns"));
    EXPECT_THAT(train_on({drive, "--set", "disco.input=height"}).err,
                mentions("takes occupancy", "scratch"));
    fs::remove(drive / "poses/00.txt");
    EXPECT_THAT(train_on({drive}).err, mentions("no reference poses", "--poses"));
}

}  // namespace
}  // namespace loopscope::test
