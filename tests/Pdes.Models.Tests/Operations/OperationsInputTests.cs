using Pdes.Contract;
using Pdes.Engines.Segments;
using Pdes.Running;
using Pdes.Scenarios;

namespace Pdes.Models.Tests.Operations;

/// <summary>What is refused, and in which words. A semicolon stands for a new line.</summary>
public sealed class OperationsInputTests
{
    const string Log = "trace = { file = 'log.csv', column = 'time'";
    const string Handover = "servers = { counts = [1], every = 1, handover = true }";
    const string Join = "; [[stations]]; name = 'j'; service = 1; join = true";

    static readonly (string Keys, string Words)[] Features =
    [
        ("servers = { counts = [1, 2], every = 5 }", "shifts"),
        ("classes.lo.arrivals = { rates = [0.1, 0.2], every = 5 }", "rates that vary"),
        ($"{Log} }}", "a log of arrivals"),
        ("servers = 0", "a station without servers"),
        ("when_full = 'block'", "blocking"),
        ("when_full = 'evict'", "eviction"),
        ("breakdowns = { every = 5, repair = 1 }", "breakdowns"),
        ("routing = 'shortest-queue'; routes = ['b']", "routing to the shortest queue"),
        ("fork = ['b', 'b']", "a fork"),
        ("becomes = { lo = 1 }", "a change of class"),
        ("patience = 1; on_renege = 'b'", "on_renege"),
    ];

    [TestCase("servers = -1", "servers: must be a whole number from 0")]
    [TestCase("servers = { every = 1 }", "servers.counts: missing")]
    [TestCase("servers = { counts = [], every = 1 }", "is an empty list")]
    [TestCase("servers = { counts = [1, 1.5], every = 1 }", "counts: must hold only whole numbers")]
    [TestCase("servers = { counts = { file = 'log.csv', column = 'odd' }, every = 1 }", "'-1.5' is")]
    [TestCase("servers = { counts = [1] }", "servers.every: missing")]
    [TestCase("servers = { counts = [1], every = 0 }", "every: must be a number above 0")]
    [TestCase("servers = { counts = [1], every = 1e30 }", "every: must be from 1E-20 to 1E+20")]
    [TestCase("servers = { counts = [1], every = 1e-30 }", "every: must be from 1E-20 to 1E+20")]
    [TestCase("servers = { counts = [1], until = [1e-30] }", "until: must be from 1E-20 to 1E+20")]
    [TestCase("servers = { counts = [1], every = 1, until = [1] }", "either 'every' or 'until'")]
    [TestCase("servers = { counts = [1, 2], until = [1] }", "until: must have an end for each of the 2 steps")]
    [TestCase("servers = { counts = [1, 2], until = [2, 1] }", "until: must be above 0, and rise")]
    [TestCase("servers = { counts = [1], every = 1, overtime = 3 }", "overtime: must be true or false")]
    [TestCase("servers = { counts = [1, 'many'], every = 1 }", "\"unlimited\"")]
    [TestCase("servers = { counts = [1], every = 1, handover = true, overtime = false }", "with overtime = false")]
    [TestCase($"{Handover}; breakdowns = {{ every = 5, repair = 1 }}", "breakdowns: cannot go with 'handover'")]
    [TestCase($"{Handover}; discipline = 'ps'", "no server has a job of its own")]
    [TestCase("capacity = 1; when_full = 'displace'; discipline = 'ps'", "goes by priorities")]
    [TestCase("handover = true", "handover: belongs inside 'servers'")]
    [TestCase("speed = 2", "speed: applies only with service = \"length\"")]
    [TestCase("arrivals = { rates = [-1], every = 1 }", "rates: must hold only numbers from 0")]
    [TestCase("arrivals = { rates = [1] }", "arrivals.every: missing")]
    [TestCase("arrivals = { rates = [1], every = 1, per = 0 }", "per: must be a number above 0")]
    [TestCase("arrivals = { rates = [1], every = 1, dist = 'exponential' }", "dist: unknown key")]
    [TestCase("when_full = 'wait'", "when_full: unknown value 'wait'. Known: drop, block, evict")]
    [TestCase("breakdowns = 3", "breakdowns: must be a table")]
    [TestCase("breakdowns = { every = 1 }", "breakdowns.repair: missing")]
    [TestCase("breakdowns = { every = 0, repair = 1 }", "every: must be above 0")]
    [TestCase("breakdowns = { every = 1, repair = 1 }; servers = 'unlimited'", "at most 10000 servers")]
    [TestCase("trace = { file = 'none.csv' }", "there is no file")]
    [TestCase($"{Log}, service = 'talk' }}", "no column 'talk'")]
    [TestCase($"{Log}, service = 'odd' }}", "'-1.5' is below 0")]
    [TestCase($"{Log}, class = 'kind' }}", "trace: unknown class 'mid'")]
    [TestCase($"[[stations]]; name = 'c'; jobs = 1; {Log}, service = 'time' }}", "jobs that are not from the log")]
    [TestCase("answer_within = -1", "answer_within: must be a number of at least 0")]
    [TestCase("fork = []", "is an empty list")]
    [TestCase("fork = ['b', 'x']", "fork: unknown station 'x'")]
    [TestCase("fork = ['b']; routes = { b = 1 }", "either 'fork' or 'routes'")]
    [TestCase("join = 1", "join: must be true or false")]
    [TestCase($"jobs = 1; routes = {{ j = 1 }}{Join}", "a job that no fork has parted can come here from station a")]
    [TestCase($"jobs = 1; fork = ['j']; classes.lo = {{ jobs = 1, fork = ['j', 'j'] }}{Join}", "in 1 parts and in 2")]
    [TestCase("routing = 'shortest'", "Did you mean 'shortest-queue'?")]
    [TestCase("routing = 'shortest-queue'", "routing: needs 'routes'")]
    [TestCase("routing = 'shortest-queue'; routes = ['x']", "routes: unknown station 'x'")]
    [TestCase($"routing = 'shortest-queue'; routes = ['j']{Join}", "cannot be chosen by its queue")]
    [TestCase("classes.lo.routing = 'shortest-queue'", "needs the class's own 'routes'")]
    [TestCase("becomes = { mid = 1 }", "unknown class 'mid'")]
    [TestCase("becomes = { lo = 0.7, hi = 0.7 }", "becomes: the chances add up to 1.4")]
    [TestCase("on_renege = 'b'", "on_renege: needs a 'patience'")]
    [TestCase("classes.hi.patience = 1; classes.lo.on_renege = 'b'", "lo.on_renege: needs a 'patience'")]
    [TestCase("patience = 1; on_renege = 'x'", "on_renege: unknown station 'x'")]
    public void Bad_input_is_refused_with_its_cause(string keys, string message)
    {
        using Study study = StudyOf(keys);
        Assert.That(() => study.Load(), Throws.TypeOf<ScenarioException>().With.Message.Contains(message));
    }

    [Test]
    public void Rates_that_vanish_bring_nothing([Values("0", "1e-320")] string rate)
    {
        using Study study = StudyOf($"arrivals = {{ rates = [{rate}], every = 1 }}");
        Assert.That(study.Run(new()).Value("a.arrivals"), Is.Zero);
    }

    [Test]
    public void Protocols_that_copy_or_match_states_name_the_feature_that_they_cannot_take(
        [Values("splitting", "recurrent-state")] string protocol)
    {
        foreach ((string keys, string words) in Features)
            Assert.That(Refusal(keys, Protocols.Named(protocol)!), Does.Contain($"cannot take {words}"));
    }

    [Test]
    public void Replications_take_all_but_schedules_and_logs_and_whole_runs_take_schedules()
    {
        foreach ((string keys, string words) in Features)
        {
            bool hasSchedule = words is "shifts" or "rates that vary";
            string? refusal = Refusal(keys, new ReplicationsProtocol());
            if (hasSchedule) Assert.That(refusal, Does.Contain($"cannot take {words}").And.Contain("--repeat"));
            else if (words == "a log of arrivals") Assert.That(refusal, Does.Contain("trace"));
            else Assert.That(refusal, Is.Null);
            Assert.That(Refusal(keys, new ReplicationsProtocol { Repeat = 2 }), Is.Null);
        }
    }

    static string? Refusal(string keys, Protocol protocol)
    {
        using Study study = StudyOf($"arrivals = {{ dist = 'exponential', mean = 4 }}; capacity = 5; {keys}");
        try
        {
            study.Run(new(protocol));
            return null;
        }
        catch (Exception refusal)
        {
            return refusal.Message;
        }
    }

    static Study StudyOf(string keys)
    {
        string scenario = "model = 'queueing'; end = 400; classes = [{ name = 'hi' }, { name = 'lo', priority = 1 }]; "
            + $"[[stations]]; name = 'b'; service = 1; [[stations]]; name = 'a'; service = 1; {keys}";
        return new(scenario.Replace(';', '\n'), ("log.csv", "time,kind,odd\n0,hi,-1.5\n2,mid,1\n"));
    }
}
