namespace Pdes.Hosting;

/// <summary>A simulation gave no result. The message is the one that the command line would print.</summary>
public abstract class SimulationException : Exception
{
    private protected SimulationException(string message, Exception? cause) : base(message, cause)
    {
    }
}

/// <summary>The scenario, the options or the launch are wrong. The command line ends with code 2 for this.</summary>
public sealed class SimulationInputException : SimulationException
{
    internal SimulationInputException(string message) : base(message, cause: null)
    {
    }
}

/// <summary>The model has thrown or broken a rule, or a rank has failed. The command line ends with code 1.</summary>
public sealed class SimulationFailedException : SimulationException
{
    internal SimulationFailedException(string message, Exception? cause = null) : base(message, cause)
    {
    }
}
