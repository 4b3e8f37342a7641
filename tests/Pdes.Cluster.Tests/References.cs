using System.Collections.Concurrent;

namespace Pdes.Cluster.Tests;

/// <summary>Short scenarios, and the answers that every other way to run them must give.</summary>
static class References
{
    public static readonly string[] Atm = ["atm-mixed", "--set", "end=3e5", "--set", "warmup=1e3", "--json"];
    public static readonly string[] Phold = ["phold-small", "--set", "end=15", "--json"];

    static readonly ConcurrentDictionary<string, string> Known = [];

    public static string Sequential(string[] scenario) => Known.GetOrAdd(
        string.Join(' ', scenario),
        _ => Programs.Alone(["run", .. scenario, "--protocol", "sequential", "--threads", "1"]).Answer);
}
