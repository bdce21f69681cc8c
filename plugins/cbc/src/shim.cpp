// What CBC's C interface lacks: its log, its events, and a cut generator that knows where it is.
// shim.rs mirrors the structures, and says what their fields mean.

#include <algorithm>
#include <exception>

// First, since the other headers take its declarations for granted.
#include "CbcModel.hpp"

#include "CbcCutGenerator.hpp"
#include "CbcEventHandler.hpp"
#include "CbcSolver.hpp"
#include "CglCutGenerator.hpp"
#include "ClpEventHandler.hpp"
#include "ClpSolve.hpp"
#include "OsiClpSolverInterface.hpp"

struct Matrix {
    int columns;
    int rows;
    const int *starts;
    const int *indices;
    const double *coefficients;
    const double *lower;
    const double *upper;
    const double *costs;
    const double *row_lower;
    const double *row_upper;
};

struct Host {
    void *data;
    void (*log)(void *data, const char *line);
    bool (*should_stop)(void *data);
    void (*solution)(void *data, const double *values, double objective);
    void (*bound)(void *data, double bound);
    void (*separate)(void *data, const double *values, int depth, bool new_node, OsiCuts *cuts);
};

struct Task {
    const bool *integer;
    const double *start;
    const int *priorities;
    const char **arguments;
    int argument_count;
    bool cuts;
    bool same_columns;
};

struct Claim {
    int status;
    int reason;
    int nodes;
    double objective;
    bool out_of_time;
    bool took_start;
    bool restarted;
};

namespace {

// Bits of CbcModel::specialOptions.
const int MAY_RESTART = 512 | 32768;
const int IS_A_RESTART = 67108864;

// The number of CBC's message "restarting search".
const int RESTARTING = 44;

// The points at which CbcMain1 calls back.
const int AFTER_ROOT_LP = 1;
const int BEFORE_SEARCH = 3;

// CBC copies its handlers freely, also into sub-MIPs. All copies share this.
struct Shared {
    const Host &host;
    const Task *task;
    int columns;
    // The search of the model that we loaded. Sub-MIPs and restarts are other objects, whatever their size.
    CbcModel *main;
    bool restarted;
    // The search has ended, and the LPs that are left only bring its solution back.
    bool ended;

    bool should_stop() const { return host.should_stop(host.data); }
};

class Log : public CoinMessageHandler {
public:
    explicit Log(Shared &shared) : shared(shared) {}
    CoinMessageHandler *clone() const override { return new Log(*this); }

    int print() override {
        shared.restarted |= currentSource() == "Cbc" && currentMessage().externalNumber() == RESTARTING;
        shared.host.log(shared.host.data, messageBuffer());
        return 0;
    }

private:
    Shared &shared;
};

class LpEvents : public ClpEventHandler {
public:
    explicit LpEvents(Shared &shared) : shared(shared) {}
    ClpEventHandler *clone() const override { return new LpEvents(*this); }

    int event(Event which) override {
        const int stop = 0;
        const int go_on = -1;
        return which == endOfIteration && !shared.ended && shared.should_stop() ? stop : go_on;
    }

private:
    Shared &shared;
};

class SearchEvents : public CbcEventHandler {
public:
    explicit SearchEvents(Shared &shared) : shared(shared) {}
    CbcEventHandler *clone() const override { return new SearchEvents(*this); }
    CbcAction event(CbcEvent, void *) override { return noAction; }

    CbcAction event(CbcEvent which) override {
        if (model_ == shared.main || is_restart()) {
            report(which);
        }
        const bool may_stop = which == node || which == treeStatus || which == afterHeuristic;
        return may_stop && shared.should_stop() ? stop : noAction;
    }

private:
    // A restart searches all that can beat the best solution, so its bounds hold. Its columns are others.
    bool is_restart() const {
        return shared.main && model_->parentModel() == shared.main && (model_->specialOptions() & IS_A_RESTART);
    }

    void report(CbcEvent which) {
        const OsiSolverInterface &lp = *model_->solver();
        const bool at_root = model_->getNodeCount() == 0 && !model_->currentNode();
        if ((which == solution || which == heuristicSolution) && model_->bestSolution()) {
            const bool ours = model_ == shared.main && shared.task->same_columns;
            shared.host.solution(shared.host.data, ours ? model_->bestSolution() : nullptr, model_->getObjValue());
        } else if (which == treeStatus) {
            report_bound(model_->getBestPossibleObjValue());
        } else if ((which == generatedCuts || which == afterRootCuts) && at_root && lp.isProvenOptimal()) {
            report_bound(lp.getObjValue());
        } else if (which == endSearch) {
            shared.ended = true;
        }
    }

    // CBC has not looked above its cutoff, and takes a step that ran out of time for an infeasible one.
    void report_bound(double bound) {
        if (model_->getCurrentSeconds() < model_->getMaximumSeconds()) {
            shared.host.bound(shared.host.data, std::min(bound, model_->getCutoff()));
        }
    }

    Shared &shared;
};

class HostCuts : public CglCutGenerator {
public:
    explicit HostCuts(Shared &shared) : shared(shared) {}
    CglCutGenerator *clone() const override { return new HostCuts(*this); }

    void generateCuts(const OsiSolverInterface &lp, OsiCuts &cuts, const CglTreeInfo info) override {
        if (&lp == shared.main->solver() && lp.isProvenOptimal()) {
            // In the tree, the level is that of the node's parent.
            const int depth = info.inTree ? info.level + 1 : 0;
            const bool new_node = info.inTree && info.pass <= 0;
            shared.host.separate(shared.host.data, lp.getColSolution(), depth, new_node, &cuts);
        }
    }

private:
    Shared &shared;
};

void add_host_cuts(CbcModel &model, Shared &shared) {
    HostCuts cuts(shared);
    const int every_node = 1;
    const int never_in_sub_mips = -100;
    const int every_depth = 1;
    model.addCutGenerator(&cuts, every_node, "triplab", true, false, false, never_in_sub_mips, every_depth);
    // The host decides when the rounds end.
    model.cutGenerator(model.numberCutGenerators() - 1)->setMustCallAgain(true);
    // Otherwise CBC leaves the deep subtrees of a small model to Clp, which asks for no cuts.
    const int no_subtrees_in_clp = -999;
    model.setFastNodeDepth(no_subtrees_in_clp);
    // The model may lack rows that come as cuts, and Clp would fix a column that none of its rows needs.
    const unsigned no_dual_fixing = 262144;
    auto &lp = dynamic_cast<OsiClpSolverInterface &>(*model.solver());
    lp.setSpecialOptions(lp.specialOptions() | no_dual_fixing);
}

void set_priorities(CbcModel &model, const Shared &shared) {
    model.findIntegers(false);
    for (int index = 0; index < model.numberObjects(); index++) {
        OsiObject &object = *model.modifiableObject(index);
        if (object.columnNumber() >= 0 && object.columnNumber() < shared.columns) {
            object.setPriority(shared.task->priorities[object.columnNumber()]);
        }
    }
}

void prepare_search(CbcModel &model, Shared &shared) {
    shared.main = &model;
    if (shared.task->cuts) {
        add_host_cuts(model, shared);
    }
    if (shared.task->priorities) {
        set_priorities(model, shared);
    }
    if (shared.task->cuts || shared.task->priorities) {
        model.setSpecialOptions(model.specialOptions() & ~MAY_RESTART);
    }
    // The bound is brought up to date only with each line of progress.
    model.setPrintFrequency(100);
    // A restart prints to the standard output, at the level of its parent. Our own lines go by the level of
    // their class, so they still come.
    for (int message_class = 0; message_class < COIN_NUM_LOG; message_class++) {
        model.messageHandler()->setLogLevel(message_class, 1);
    }
    model.messageHandler()->setLogLevel(0);
    model.messageHandler()->setPrefix(true);
}

int between_steps(CbcModel *model, int step) {
    Shared &shared = *static_cast<Shared *>(model->getApplicationData());
    if (step == AFTER_ROOT_LP && model->solver()->isProvenOptimal()) {
        shared.host.bound(shared.host.data, std::min(model->solver()->getObjValue(), model->getCutoff()));
    } else if (step == BEFORE_SEARCH) {
        prepare_search(*model, shared);
    }
    return 0;
}

// By default Clp takes over the process's SIGINT while it solves.
ClpSolve leaving_signals_alone() {
    ClpSolve options;
    options.setSpecialOption(2, 1);
    return options;
}

template <class Solver> void load(Solver &solver, const Matrix &matrix) {
    solver.loadProblem(matrix.columns, matrix.rows, matrix.starts, matrix.indices, matrix.coefficients,
                       matrix.lower, matrix.upper, matrix.costs, matrix.row_lower, matrix.row_upper);
}

void solve_mip(const Matrix &matrix, const Task &task, const Host &host, Claim &claim, double *values) {
    Shared shared{host, &task, matrix.columns, nullptr, false, false};
    // CBC sets the levels of its own log and of Clp's apart, so each needs a handler.
    Log search_log(shared);
    Log lp_log(shared);
    CbcModel model{OsiClpSolverInterface()};
    auto &lp = dynamic_cast<OsiClpSolverInterface &>(*model.solver());
    model.passInMessageHandler(&search_log);
    lp.passInMessageHandler(&lp_log);
    CbcSolverUsefulData settings;
    CbcMain0(model, settings);
    settings.noPrinting_ = false;

    load(lp, matrix);
    for (int column = 0; column < matrix.columns; column++) {
        if (task.integer[column]) {
            lp.setInteger(column);
        }
    }
    lp.setSolveOptions(leaving_signals_alone());
    const LpEvents lp_events(shared);
    lp.getModelPtr()->passInEventHandler(&lp_events);
    const SearchEvents search_events(shared);
    model.passInEventHandler(&search_events);
    model.setApplicationData(&shared);

    if (task.start) {
        double objective = 0;
        for (int column = 0; column < matrix.columns; column++) {
            objective += matrix.costs[column] * task.start[column];
        }
        model.setBestSolution(task.start, matrix.columns, objective, true);
        claim.took_start = model.bestSolution() != nullptr;
        if (claim.took_start) {
            host.solution(host.data, model.bestSolution(), model.getObjValue());
        }
    }
    CbcMain1(task.argument_count, task.arguments, model, between_steps, settings);

    claim.status = model.status();
    claim.reason = model.secondaryStatus();
    claim.nodes = model.getNodeCount();
    claim.objective = model.getObjValue();
    claim.out_of_time = model.maximumSecondsReached();
    claim.restarted = shared.restarted;
    std::copy_n(model.solver()->getColSolution(), matrix.columns, values);
}

void solve_lp(const Matrix &matrix, const Host &host, int &status, double *values) {
    Shared shared{host, nullptr, matrix.columns, nullptr, false, false};
    Log log(shared);
    ClpSimplex lp;
    lp.passInMessageHandler(&log);
    load(lp, matrix);
    const LpEvents events(shared);
    lp.passInEventHandler(&events);
    ClpSolve options = leaving_signals_alone();
    lp.initialSolve(options);
    status = lp.status();
    std::copy_n(lp.getColSolution(), matrix.columns, values);
}

// No exception may reach Rust. Its text goes to the log.
template <class Work> bool succeeds(const Host &host, Work work) {
    try {
        work();
        return true;
    } catch (const CoinError &error) {
        host.log(host.data, error.message().c_str());
    } catch (const std::exception &error) {
        host.log(host.data, error.what());
    } catch (...) {
    }
    return false;
}

} // namespace

extern "C" bool triplab_cbc_solve_mip(const Matrix *matrix, const Task *task, const Host *host, Claim *claim,
                                      double *values) {
    return succeeds(*host, [&] { solve_mip(*matrix, *task, *host, *claim, values); });
}

extern "C" bool triplab_cbc_solve_lp(const Matrix *matrix, const Host *host, int *status, double *values) {
    return succeeds(*host, [&] { solve_lp(*matrix, *host, *status, values); });
}

extern "C" void triplab_cbc_add_cut(OsiCuts *cuts, int size, const int *columns, const double *coefficients,
                                    double lower, double upper) {
    OsiRowCut cut;
    cut.setRow(size, columns, coefficients);
    cut.setLb(lower);
    cut.setUb(upper);
    cut.setGloballyValid(size > 0);
    cuts->insert(cut);
}
