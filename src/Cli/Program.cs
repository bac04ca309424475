using System.Text;
using RoadRisk.Cli;
using RoadRisk.Cli.Terminal;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await CommandLine.RunAsync(args, new Screen(Console.Out, Console.Error, isTerminal: true));
