namespace Pdes.Engines.Lookback;

/// <summary>Runs LPs without lookback, as far as nothing from another rank can precede their events.</summary>
sealed class OrdinaryLoop : EventLoop
{
    readonly EventLoop plain;
    readonly RankKernel kernel;

    public OrdinaryLoop(EventLoop plain, RankKernel kernel) : base(plain.Group)
    {
        this.plain = plain;
        this.kernel = kernel;
        HotCode.Compile([plain]);
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Run(int budget)
    {
        long limit = kernel.Limit;
        kernel.Limit = Math.Min(limit, kernel.SafeBefore);
        int left = plain.Run(budget);
        kernel.Limit = Math.Min(limit, kernel.End);
        return left;
    }
}
