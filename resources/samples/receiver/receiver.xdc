create_clock -name bus -period 4.0 [get_ports bus_clk]
for {set lane 0} {$lane < 6} {incr lane} {
  create_clock -name adc$lane -period 2.0 [get_ports "adc_clk\[$lane\]"]
}
set_clock_groups -asynchronous -group bus -group adc0 -group adc1 -group adc2 -group adc3 -group adc4 -group adc5
