using Pdes.Running;

namespace Pdes.Models.Tests;

/// <summary>Each discipline and feature against a formula.</summary>
public sealed class QueueingTheoryTests
{
    const string Classes = "[[classes]]\nname = 'hi'\n[[classes]]\nname = 'lo'\npriority = 1\n";

    [Test]
    public void Jackson_meets_its_product_form()
    {
        RunResult result = Runs.Run(Repository.Example("jackson"), new());
        Meets(result, 0.04,
            ("web.throughput", 1.280488), ("app.throughput", 0.768293), ("db.throughput", 1.018293),
            ("web.mean_jobs", 1.779661), ("app.mean_jobs", 1.975601), ("db.mean_jobs", 1.570533),
            ("web.mean_wait", 0.889831), ("app.mean_wait", 0.971418), ("db.mean_wait", 0.942320));
    }

    [Test]
    public void The_central_server_and_the_CQN_meet_theirs()
    {
        RunResult central = Runs.Run(Repository.Example("central-server"), new());
        Meets(
            central,
            0.01,
            ("cpu.mean_jobs", 63 / 29.0),
            ("disk1.mean_jobs", 12 / 29.0),
            ("disk2.mean_jobs", 12 / 29.0));
        RunResult cqn = Runs.Run(Repository.Example("cqn"), new());
        Meets(cqn, 0.01, ("utilization", 512 / 639.0), ("throughput", 512 / 639.0), ("mean_jobs", 4));
    }

    [Test]
    public void M_M_1_has_exponential_response_times()
    {
        RunResult result = One($"arrivals = {Exp(2)}\nservice = {Exp(1)}");
        foreach (int percent in (int[])[50, 95, 99])
        {
            double exact = -2 * Math.Log(1 - percent / 100.0);
            Assert.That(result.Value($"q.response_p{percent}"), Is.EqualTo(exact).Within(2).Percent);
        }
    }

    [TestCase("discipline = 'fcfs'")]
    [TestCase("discipline = 'lcfs'")]
    [Category("Wide")]
    public void Three_servers_meet_Erlang_C(string discipline) => // Load 2: the chance of waiting is 4/9.
        Meets(
            One($"arrivals = {Exp(0.5)}\nservice = {Exp(1)}\nservers = 3\n{discipline}"),
            0.03, ("q.mean_wait", 4 / 9.0), ("q.utilization", 2 / 3.0));

    [Test]
    [Category("Wide")]
    public void No_waiting_room_meets_Erlang_B_for_any_service([Values("fcfs", "lcfs", "ps")] string discipline)
    {
        string station = $"arrivals = {Exp(0.5)}\nservice = {{ dist = 'uniform', min = 0, max = 2 }}\nservers = 3\n"
            + $"capacity = 3\ndiscipline = '{discipline}'";
        Meets(One(station), 0.02, ("q.loss_probability", 4 / 19.0));
    }

    [Test]
    public void Unlimited_servers_hold_the_offered_load()
    {
        string station = $"arrivals = {Exp(0.25)}\nservice = {{ dist = 'lognormal', mean = 3, cv = 2 }}\n"
            + "servers = 'unlimited'";
        Meets(One(station), 0.02, ("q.mean_jobs", 12));
    }

    [TestCase("1", 1.0)]
    [TestCase("{ dist = 'erlang', k = 4, mean = 1 }", 1.25)]
    [TestCase("{ dist = 'hyperexponential', cv = 2, mean = 1 }", 5.0)]
    public void General_service_meets_Pollaczek_Khinchine(string service, double secondMoment)
    {
        foreach (string discipline in (string[])["fcfs", "lcfs"])
        {
            RunResult result = One($"arrivals = {Exp(2)}\nservice = {service}\ndiscipline = '{discipline}'");
            Meets(result, 0.05, ("q.mean_wait", 0.5 * secondMoment / (2 * 0.5)));
        }
    }

    [TestCase("discipline = 'ps'")]
    [TestCase("discipline = 'lcfs'\npreemptive = true")]
    public void Symmetric_disciplines_ignore_the_shape_of_service(string discipline)
    {
        string station = $"arrivals = {Exp(2)}\nservice = {{ dist = 'hyperexponential', cv = 2, mean = 1 }}\n"
            + discipline;
        Meets(One(station), 0.03, ("q.mean_response", 2), ("q.mean_jobs", 1), ("q.utilization", 0.5));
    }

    [Test]
    public void Priorities_meet_Cobham_and_the_preemptive_formula()
    {
        // Loads 0.3 and 0.4, with second moments 2 and 8: the mean residual work is 0.3 + 0.8.
        string station = $"service = {Exp(1)}\n[stations.classes.hi]\narrivals = {Exp(1 / 0.3)}\n"
            + $"[stations.classes.lo]\narrivals = {Exp(5)}\nservice = {Exp(2)}";
        Meets(One(station, Classes), 0.05, ("q.hi.mean_wait", 1.1 / 0.7), ("q.lo.mean_wait", 1.1 / (0.7 * 0.3)));
        RunResult preemptive = One("preemptive = true\n" + station, Classes);
        Meets(preemptive, 0.05, ("q.hi.mean_response", 1 / 0.7), ("q.lo.mean_response", 2 / 0.7 + 1.1 / (0.7 * 0.3)));
    }

    [TestCase("3", 9.0)]
    [TestCase("[1, 5]", 13.0)]
    [TestCase("{ dist = 'geometric', mean = 3 }", 15.0)]
    public void Batches_meet_the_bulk_arrival_formula(string batch, double secondMoment)
    {
        RunResult result = One($"arrivals = {Exp(6)}\nservice = {Exp(1)}\nbatch = {batch}");
        Meets(result, 0.04, ("q.mean_jobs", (secondMoment / 3 + 1) / 2));
    }

    [Test]
    public void Baulking_meets_its_birth_death_chain()
    {
        // Weights of 0 to 3 jobs: 1, 1, 1/2, 1/8.
        RunResult result = One($"arrivals = {Exp(1)}\nservice = {Exp(1)}\nbaulk = [0, 0.5, 0.75, 1]");
        Meets(result, 0.01, ("q.mean_jobs", 19 / 21.0), ("q.throughput", 13 / 21.0));
    }

    [Test]
    public void Reneging_at_the_service_rate_makes_the_count_Poisson()
    {
        RunResult result = One($"arrivals = {Exp(0.5)}\nservice = {Exp(1)}\npatience = {Exp(1)}");
        Meets(result, 0.01, ("q.mean_jobs", 2), ("q.renege_probability", 1 - (1 - Math.Exp(-2)) / 2));
    }

    [TestCase("delay = 2", "")]
    [TestCase("", "routes = { think = 1 }\n[[stations]]\nname = 'think'\nservers = 'unlimited'\nservice = 2\n")]
    public void A_closed_network_with_a_delay_meets_mean_value_analysis(string transit, string thinkStation)
    {
        (double first, double second, double throughput) = (0, 0, 0);
        for (int jobs = 1; jobs <= 4; jobs++)
        {
            throughput = jobs / (2 + 1 * (1 + first) + 0.5 * (1 + second));
            (first, second) = (throughput * (1 + first), throughput * 0.5 * (1 + second));
        }

        string network = $"jobs = 4\nservice = {Exp(1)}\nroutes = {{ r = 1 }}\n[[stations]]\nname = 'r'\n"
            + $"service = {Exp(0.5)}\ndiscipline = 'ps'\n{transit}\n{thinkStation}routes = {{ q = 1 }}";
        Meets(One(network), 0.01, ("q.throughput", throughput), ("q.mean_jobs", first), ("r.mean_jobs", second));
    }

    [Test]
    public void An_open_class_beside_a_closed_one_meets_the_mixed_formula()
    {
        // The closed job sees the processor at half speed, and the open ones see it as one more.
        string network = $"discipline = 'ps'\nservice = {Exp(1)}\narrivals = {Exp(2)}\n"
            + $"[stations.classes.lo]\njobs = 1\nroutes = {{ q = 1 }}";
        Meets(One(network, Classes), 0.03, ("q.lo.throughput", 0.5), ("q.hi.mean_response", 4));
    }

    [Test]
    public void A_length_for_life_gives_the_first_station_its_law_and_the_second_no_wait()
    {
        // The second station is so fast that it is done with a job before the first can finish the next.
        const string Length = "length = { dist = 'uniform', min = 1, max = 2 }\n";
        string network = $"arrivals = {Exp(3)}\nservice = 'length'\nroutes = {{ r = 1 }}\n"
            + "[[stations]]\nname = 'r'\nservice = 'length'\nspeed = 2";
        RunResult result = One(network, Length);
        Meets(result, 0.03, ("q.mean_wait", 7 / 9.0), ("r.mean_response", 0.75));
        Assert.That(result.Value("r.mean_wait"), Is.Zero);
    }

    static string Exp(double mean) => $"{{ dist = 'exponential', mean = {mean} }}";

    static RunResult One(string station, string before = "")
    {
        string scenario = $"model = 'queueing'\nend = 1e6\nwarmup = 100\n{before}[[stations]]\nname = 'q'\n{station}";
        return Runs.Run(scenario, new());
    }

    static void Meets(RunResult result, double precision, params (string Metric, double Exact)[] values)
    {
        foreach ((string metric, double exact) in values) Theory.Meets(result[metric], exact, precision);
    }
}
