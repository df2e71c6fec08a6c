# Hardware types from the literature. Times are hours, power is watts, and money is as the papers give it.

# Chiaraviglio et al., "Is green networking beneficial in terms of device lifetime?" (2015), Table 1.
dwdm-xponder: {fit: 2900, repair_time: 2, crew: 1, price: 10000, power_on: 50}
transponder-10g: {fit: 4200, repair_time: 2, crew: 1, price: 25000, power_on: 35}
roadm-40: {fit: 3300, repair_time: 2, crew: 1, price: 25000, power_on: 35}
line-card-100g: {fit: 8600, repair_time: 2, crew: 1, price: 190000, power_on: 130}
flex-mux-16: {fit: 6200, repair_time: 2, crew: 1, price: 100000, power_on: 100}
edfa-96: {fit: 7100, repair_time: 6, crew: 2, price: 15000, power_on: 40}
edfa-redundant: {fit: 10000, repair_time: 6, crew: 2, price: 10000, power_on: 18}
lte-micro-rru: {fit: 10000, repair_time: 1.5, crew: 1, price: 650, power_on: 50}
lte-micro: {fit: 6452, repair_time: 2, crew: 1, price: 3900, power_on: 100}
lte-macro-rru: {fit: 10000, repair_time: 4, crew: 2, price: 2600, power_on: 120}
lte-macro-main: {fit: 6452, repair_time: 3, crew: 1, price: 15600, power_on: 460}
umts-macro: {fit: 10000, repair_time: 5, crew: 2, price: 32500, power_on: 1700}
gsm-macro: {fit: 20000, repair_time: 6, crew: 2, price: 45500, power_on: 840}

# Wiatr et al. (2013), on the cost of saving energy in access networks.
onu-residential: {mtbf: 236842, travel_time: 2, repair_time: 1, power_on: 3.85, power_sleep: 1.7}
onu-business:
  {mtbf: 236842, travel_time: 2, repair_time: 1, outage_time: 2, customers: 1, power_on: 3.85,
   power_sleep: 1.7}
olt-access:
  {mtbf: 214286, repair_time: 2, outage_time: 2, customers: 80, power_on: 98, power_sleep: 43.3}
