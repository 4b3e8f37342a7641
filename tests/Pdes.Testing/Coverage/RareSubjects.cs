using Pdes.Testing.Models;

namespace Pdes.Testing.Coverage;

/// <summary>
/// Rare events with exact chances, for splitting. The pace of each is the model time that gives an interval near 10%.
/// </summary>
static class RareSubjects
{
    const string Walk = "model = 'walk'\ntick = 1\ntop = 25\nup = 0.25";
    const string ErlangBursts = "sources.on={dist='erlang',k=2,mean=60}";
    const string Poisson = "arrivals = { dist = 'exponential', mean = 1 }";
    const string HalfLoad = "service = { dist = 'exponential', mean = 0.5 }";
    const string Lognormal = "service = { dist = 'lognormal', mean = 4, cv = 1 }";

    /// <summary>The ATM figures solve the MMPP/D/1/K queue.</summary>
    public static IReadOnlyList<Subject> All { get; } =
    [
        Atm("atm-8, 480", "atm-8", 9.2456e-10, pace: 3e6, "buffer=480"),
        Atm("atm-8, 760", "atm-8", 4.1367e-14, pace: 7e6, "buffer=760"),
        Atm("atm-8, Erlang bursts, 160", "atm-8", 1.4153e-5, pace: 5e5, "buffer=160", ErlangBursts),
        Atm("atm-8, Erlang bursts, 400", "atm-8", 7.5058e-11, pace: 1.5e6, "buffer=400", ErlangBursts),
        Atm("atm-24, 280", "atm-24", 5.0127e-15, pace: 7e5, "buffer=280"),
        Atm("atm-mixed, 600", "atm-mixed", 1.8877e-8, pace: 2e6, "buffer=600"),
        Network("M/M/1/40", Exact.Servers(1, 0.5, 40)[^1], pace: 1.2e5,
            $"name = 's', {Poisson}, {HalfLoad}, capacity = 40"),
        Network("the same behind an M/M/1", Exact.Servers(1, 0.5, 40)[^1], pace: 3e5,
            $"name = 'first', {Poisson}, {HalfLoad}, routes = {{ s = 1 }}", $"name = 's', {HalfLoad}, capacity = 40"),
        Network("M/M/5/35", Exact.Servers(5, 2, 35)[^1], pace: 1e5,
            $"name = 's', {Poisson}, service = {{ dist = 'exponential', mean = 2 }}, servers = 5, capacity = 35"),
        Network("M/E2/1/25 PS", Exact.Servers(1, 0.5, 25)[^1], pace: 1e5,
            $"name = 's', {Poisson}, service = {{ dist = 'erlang', k = 2, mean = 0.5 }}, capacity = 25, "
                + "discipline = 'ps'"),
        Network("M/lognormal/20/20", Exact.Servers(20, 4, 20)[^1], pace: 1e5,
            $"name = 's', {Poisson}, {Lognormal}, servers = 20, capacity = 20"),
        new("own model: a walk", Walk, "top_probability", WalkModel.SteadyShare(25, 0.25)) { Pace = 2e5 },
    ];

    /// <summary>Its truth is of the first 60 steps.</summary>
    public static Subject EarlyWalk { get; } =
        new("own model: its first steps", Walk, "top_probability", WalkModel.EarlyShare(25, 0.25, 60)) { Span = 60 };

    static Subject Atm(string name, string example, double loss, double pace, params string[] keys) =>
        new(name, Repository.Example(example), "loss_probability", loss) { Pace = pace, Keys = keys };

    static Subject Network(string name, double loss, double pace, params string[] stations)
    {
        string list = string.Join(", ", stations.Select(keys => $"{{ {keys} }}"));
        return new(name, $"model = 'queueing'\nstations = [{list}]", "s.loss_probability", loss) { Pace = pace };
    }
}
