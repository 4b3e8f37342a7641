using Pdes.Kernel;
using Pdes.Native;

namespace Pdes.Engines.Lookback;

/// <summary>Runs LPs without lookback, as far as nothing earlier can reach them.</summary>
sealed class OrdinaryLoop : EventLoop
{
    readonly EventLoop plain;
    readonly RankKernel kernel;
    readonly LookbackState state;

    public OrdinaryLoop(EventLoop plain, RankKernel kernel, LookbackState state) : base(plain.Group)
    {
        this.plain = plain;
        this.kernel = kernel;
        this.state = state;
        HotCode.Compile([plain]);
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Run(int budget)
    {
        long limit = kernel.Limit;
        kernel.Limit = Math.Min(limit, state.OrdinaryBound);
        int left = plain.Run(budget);
        if (left < budget) state.Clock = Math.Max(state.Clock, kernel.Current.Time);
        kernel.Limit = Math.Min(limit, kernel.End);
        return left;
    }
}
