namespace Pdes.Engines.LpChannels;

/// <summary>When an LP with channels of its own sends null messages.</summary>
enum NullPolicy
{
    EveryAdvance,
    Frequency,
    OnDemand,
}

/// <summary><c>null-message</c> with <c>--channels lp</c>: a channel between every two LPs that a link joins.</summary>
sealed class LpChannelProtocol() : LpProtocol("null-message"), IKernelVisitor<KernelEngine>
{
    const long MostChannels = 5_000_000;

    public NullPolicy Policy { get; init; }

    /// <summary>Under <see cref="NullPolicy.Frequency"/>, the ticks a promise must gain before it is sent.</summary>
    public long Period { get; init; }

    public override string StoredName => "lp-channels";

    protected override bool LetsLpsMove => false;

    public static AgreedFailureException Refusal(string problem) => AgreedFailureException.BadInput(
        $"--channels lp cannot be used: {problem}. null-message with --channels rank runs any model of LPs.");

    public override RunPlan Plan(RunSubject subject, RunOptions options, ITransport world) =>
        ProblemWith(subject.Blueprint) is { } problem ? throw Refusal(problem) : base.Plan(subject, options, world);

    public override KernelEngine CreateEngine(RankKernel kernel) => kernel.Accept(this);

    public override string Overheads(Figures figures, Findings? findings) => ((LpChannelTraffic)findings!).Summary;

    public override void WriteOptions(ref MessagePackWriter writer)
    {
        writer.Write(Policy.ToString());
        writer.Write(Period);
    }

    public override Protocol ReadOptions(ref MessagePackReader reader) =>
        new LpChannelProtocol { Policy = Enum.Parse<NullPolicy>(reader.ReadString()!), Period = reader.ReadInt64() };

    KernelEngine IKernelVisitor<KernelEngine>.Visit<TMessage>(RankKernel<TMessage> kernel) =>
        new LpChannelEngine<TMessage>(kernel, this);

    static string? ProblemWith(Blueprint blueprint)
    {
        if (blueprint.Links.Sum(link => (double)link.From.Count * link.To.Count) > MostChannels)
            return $"the model has more than {MostChannels} lines";
        foreach (Link link in blueprint.Links)
        {
            bool joinsTwoLps = link.From != link.To || link.From.Count > 1;
            if (link.Lookahead == 0 && joinsTwoLps) return $"the link from {blueprint.Describe(link)} has no lookahead";
        }

        return blueprint.StopNotice is null ? null : "the model's LPs may stop the run";
    }
}
