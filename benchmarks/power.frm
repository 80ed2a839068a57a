* (theta + a*tau + b*tau^2)^10, one factor at a time. T(k) is tau^k, and a(n) is the n-th twist of a.
#-
Off statistics;
CFunctions theta,a,b; Functions T,th,A,B; Symbols k,n;
Local F = T(0);
#do i=1,10
Multiply right, (th(0) + A(0)*T(1) + B(0)*T(2));
id T(k?)*th(n?) = theta(n+k)*T(k);
id T(k?)*A(n?) = a(n+k)*T(k);
id T(k?)*B(n?) = b(n+k)*T(k);
id T(k?)*T(n?) = T(k+n);
.sort
#enddo
Format nospaces;
Print;
.end
