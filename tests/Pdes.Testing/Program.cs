using Pdes.Hosting;
using Pdes.Testing;

return args is [TransportCheck.Command]
    ? TransportCheck.RunUnderLauncher()
    : new Simulator().AddModels(Runs.Models).Run(args);
